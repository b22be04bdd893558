"""The sheets of a plan that people hold to: Changes, Follow-up, Risk and Score."""
