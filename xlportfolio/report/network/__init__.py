"""The sheets of a network design."""
