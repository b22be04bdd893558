"""The selection model with several objectives, scaled to integer coefficients."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.fronts.objectives import Objective, in_units
from xlportfolio.models.portfolio.lagrangian import LagrangianHeuristic
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolverError
from xlportfolio.solver.milp.mixed import in_proportion, polished
from xlportfolio.solver.program import Floats
from xlportfolio.wording import listing

_RANDOM_WEIGHTINGS = 20
_NEEDS_WARM_STARTS = 100
"""A model with fewer variables than this gets no warm starts."""


class FrontModel:
    """Minimise `costs` @ x over `program`, with one row of `costs` for each objective.

    `objectives`, `units` and `costs` are in order of falling coefficient size, which need not be
    the user's. `price` is spend, which breaks ties between portfolios with equal values.
    """

    def __init__(
        self, problem: Problem, objectives: Sequence[Objective], extra: Sequence[Condition]
    ) -> None:
        """`extra` are conditions besides the problem's own."""
        self.problem, self.utility, self.extra = problem, Utility(problem), extra
        self.required = [*extra, *formulation.conditions(problem)]
        self.d = formulation.formulate(problem, self.required, integral=True)
        model = self.d.model
        self.program = model.compile()
        scaled = [
            (
                o,
                in_units(
                    o.sign * model.vector(o.expression(self.d, self.utility)), self.program.upper
                ),
            )
            for o in objectives
        ]
        # The first is the only one that the MILP never has to bound, so it is the finest.
        scaled.sort(key=lambda pair: -np.abs(pair[1].whole).max(initial=0.0))
        self.objectives = [objective for objective, _ in scaled]
        self.units = [units for _, units in scaled]
        self.costs = np.array([units.whole for units in self.units])
        self.price = in_units(model.vector(self.d.cost), self.program.upper).whole
        self.times = np.array([model.column(variable) for variable in self.d.times])
        """The column that counts each project's starts."""

    @property
    def rounding(self) -> Floats:
        """How far two equal values may be apart in `costs`."""
        return np.array(
            [0.0 if u.exact else np.sqrt(np.count_nonzero(u.whole)) * 2 for u in self.units]
        )

    def settled(self, x: Floats, clock: Clock) -> Floats:
        """The same starts and results, with the sizes and payments that cost the budget least."""
        if self.program.integer.all():
            return x
        program, costs = self.program, list(self.costs) if self.problem.scalable else []
        for cost in costs:
            program = program.with_row(cost, float(cost @ x + 1e-12 * np.abs(cost) @ x))
        aims = [*costs, self.d.model.vector(self.d.net_cost)]
        with Engine() as engine:
            found = polished(program, [in_proportion(aim) for aim in aims], x, engine, clock)
        return x if found is None or formulation.faults(self.d.plan(found)) else found

    def warm_starts(self, clock: Clock) -> Iterator[Floats]:
        """Feasible greedy solutions for a range of weights, as incumbents for a large model."""
        size, costs = len(self.costs), self.costs
        shares = costs / np.maximum(np.abs(costs).sum(axis=1, keepdims=True), 1)
        others = np.random.default_rng(0).dirichlet(np.ones(size), _RANDOM_WEIGHTINGS * (size > 1))
        for weights in (*np.eye(size), np.ones(size), *others):
            small = self.program.n_columns < _NEEDS_WARM_STARTS
            if small or not self.problem.plain or clock.left <= 0:
                return
            clock.beat()
            x = self.d.solution(
                LagrangianHeuristic(self.d, self.required, weights @ shares).greedy_plan()
            )
            if not len(self.program.violated_rows(x)):
                yield x

    def plan(self, x: Floats) -> Plan:
        """The solution as a plan, checked outside the solver."""
        plan = self.d.plan(x)
        broken = [c.describe(self.problem) for c in self.extra if not c.holds(plan)]
        if broken := formulation.faults(plan) + broken:
            raise SolverError(f"The solver's portfolio fails the check that {listing(broken)}.")
        return plan
