"""From settings to a plan: the stages in order, and the plan that comes of them."""
