"""Simulated annealing, for a front that cannot be completed in time. It proves nothing.

The program is restated as a choice of one option from each group (solver/options.py). A walk
minimises one weighting of the objectives, and keeps each feasible solution on its way that no
other dominates. It is led by the LP's reduced costs, and pays ever more for missing a binding row
on either side, so the choice of projects settles while they can still move between periods.
"""
