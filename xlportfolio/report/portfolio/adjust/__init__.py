"""The Adjust sheet: any plan, worked out at once in plain formulas that need no add-in."""
