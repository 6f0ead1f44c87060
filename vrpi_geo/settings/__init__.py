"""Every setting, with its default, limits and help. Scenario keys, options and Python keywords all come from here."""
