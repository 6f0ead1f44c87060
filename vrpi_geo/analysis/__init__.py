"""The questions that come after a plan: what could go wrong, what safety costs, and which road matters most."""
