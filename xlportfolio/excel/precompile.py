"""Compiling the searches at install, so that no button or function waits for it in Excel."""

from xlportfolio.analyses import PARETO, SUPPLIERS
from xlportfolio.analyses.analysis import Request
from xlportfolio.workbook.create import example_book


def compile_searches() -> None:
    """Run each compiled search once on an example. Numba keeps the code on disk."""
    PARETO.run(Request(example_book("green-loans")), writes=False)
    from xlportfolio.solver.pareto.annealing.search import compile_walk  # it loads Numba

    compile_walk()
    SUPPLIERS.run(Request(example_book("suppliers"), {"Grid": 2}), writes=False)
