"""The sheets of a plan with results over time: its pathway, cost curve, cash and roadmap."""
