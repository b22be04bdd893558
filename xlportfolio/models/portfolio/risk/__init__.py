"""The risks of one fixed plan, and planning so that targets and budgets hold with a Confidence."""
