"""Several items, price breaks and whole units: the order as a MILP."""
