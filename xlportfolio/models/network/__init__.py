"""Supply-chain network design: the problem, its MILP, and the audit of a plan.

A constraint has its data in `problem`, its rows in `parts`, and its independent check in `audit`.
`extensive_form` joins the scenarios of a shared design, and `study` runs the solves.
docs/reference/network-model.md has the whole model.
"""
