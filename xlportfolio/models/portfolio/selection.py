"""The best plan: multi-period selection after Gutiérrez Martínez (2016), sections 2.1 and 2.3."""

import math
from dataclasses import dataclass, replace
from functools import partial

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import averages, formulation
from xlportfolio.models.portfolio.approved.given import given_plan
from xlportfolio.models.portfolio.bounds import Target
from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.decisions import Decisions
from xlportfolio.models.portfolio.infeasibility import Explanation, explain, why_nothing
from xlportfolio.models.portfolio.lagrangian import LagrangianHeuristic
from xlportfolio.models.portfolio.over_time.in_order import fund_in_order
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import NEARLY_BEST, SolverError
from xlportfolio.solver.milp.lexicographic import LexicographicObjective, minimise_in_order
from xlportfolio.solver.milp.mixed import in_proportion, polished
from xlportfolio.solver.model import Expression, weighted
from xlportfolio.solver.program import Floats
from xlportfolio.wording import figure, listing, money, number, percent

_CLOSE_ENOUGH = 0.02
"""An incumbent with a smaller gap than this is not worth comparing with a greedy plan."""


@dataclass(frozen=True)
class Adopted:
    """Where a plan that the user adopted from a Pareto front came from, in words."""

    origin: str
    standing: str
    """Whether it is efficient, in words."""


@dataclass(frozen=True)
class Selection:
    """The result of a solve: its status, and the plan or the reason that there is none."""

    problem: Problem
    utility: Utility
    status: str
    """`optimal`, `feasible`, `infeasible`, or `unknown` if time ran out before any plan."""
    plan: Plan | None = None
    bound: float | None = None
    """No plan has a better objective."""
    explanation: Explanation | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    seconds: float = 0.0
    method: str = "MILP, with HiGHS"
    adopted: Adopted | None = None
    """Set if the plan was taken from a front. `optimal` then means efficient."""
    confidence: float | None = None
    """Set if each budget and hard target also had to hold with this chance."""
    refusal: tuple[str, ...] = ()
    """Why there is no plan, where that is not a conflict of its conditions."""

    @property
    def gap(self) -> float | None:
        """How much better than this plan the best could be, as a share of its objective."""
        if self.plan is None or self.bound is None:
            return None
        objective = self.plan.objective(self.utility)
        if objective == 0:
            return 0.0 if self.bound == 0 else None
        return abs(self.bound - objective) / abs(objective)

    @property
    def reasons(self) -> list[str]:
        """Sentences on why there is no plan. Empty if there is one."""
        if self.refusal:
            return [*self.refusal]
        if self.status == "unknown":
            limit = number(self.problem.options.time_limit)
            return [
                f"No plan was found in {limit} s, and it is not proven that none exists. "
                "Raise the Time limit setting."
            ]
        return self.explanation.sentences if self.explanation else []


def select(
    problem: Problem, clock: Clock, objective_only: bool = False, explained: bool = True
) -> Selection:
    """Solve the MILP within the time limit. Raises SolverError if its plan fails the check.

    The order is lexicographic: shortfall from soft targets, the objective, cost (under `min cost`,
    utility), and lateness. A re-plan puts the fewest changes within its tolerance of the objective
    before that objective. With `objective_only`, ties are not broken and nothing is explained.
    """
    clock = clock.limited_to(problem.options.time_limit)
    utility = Utility(problem)
    soft = [Target.of(c) for c in problem.targets if problem.options.soft_targets and c.weight]
    with Engine() as engine:
        # If all soft targets can be met, the simpler model with hard ones has the same answer.
        first = clock.within(clock.left * 0.75) if soft else clock
        selection = _solve(problem, utility, soft, [], objective_only, engine, first)
        if soft and selection.plan is None:
            selection = _solve(problem, utility, [], soft, objective_only, engine, clock)
        if objective_only or not explained:
            return _checked(selection)
        return with_reasons(selection, engine, clock)


def _checked(selection: Selection) -> Selection:
    if selection.plan and (broken := formulation.faults(selection.plan)):
        raise SolverError(f"The solver's plan fails the check that {listing(broken)}.")
    return selection


def with_reasons(selection: Selection, engine: Engine, clock: Clock) -> Selection:
    """Check the plan, and say why if there is none or it is empty."""
    problem, plan = selection.problem, _checked(selection).plan
    if selection.status == "infeasible":
        selection = replace(selection, explanation=explain(problem, engine, clock))
    elif selection.status == "optimal" and plan and not plan.starts:
        selection = replace(
            selection, warnings=(why_nothing(problem, engine, clock), *selection.warnings)
        )
    if plan and not (problem.options.min_cost or problem.approval):
        doubts = [averages.below_a_median(plan, selection.utility)]
        if selection.status == "optimal":
            doubts.append(averages.dominated(plan, selection.utility, engine, clock))
        selection = replace(selection, warnings=(*selection.warnings, *filter(None, doubts)))
    return replace(selection, seconds=clock.elapsed)


def _solve(
    problem: Problem,
    utility: Utility,
    hard: list[Target],
    soft: list[Target],
    objective_only: bool,
    engine: Engine,
    clock: Clock,
) -> Selection:
    """One lexicographic solve, with `hard` targets as constraints and `soft` ones as goals."""
    options, approval, began = problem.options, problem.approval, clock.elapsed
    required = [*hard, *formulation.conditions(problem)]
    d = formulation.formulate(problem, required)
    aim, second = formulation.objective_and_tie_break(d, utility)
    first = [LexicographicObjective(formulation.add_shortfall(d, soft, utility))] if soft else []
    main = [LexicographicObjective(aim, worded=partial(_in_words, utility, options.min_cost))]
    if approval:
        fewest = LexicographicObjective(weighted(d.changes), exact=True)
        main = [replace(main[0], tolerance=approval.tolerance), fewest, *main]
    ties = [
        LexicographicObjective(second, tie_break=True),
        LexicographicObjective(formulation.lateness_of(d), tie_break=True),
    ]
    approved = given_plan(problem, approval.sizes) if approval else None
    if approved and not _holds(approved, hard):
        approved = None
    # Leave time for the greedy plan, which takes about as long as building the model did.
    clock = clock.within(clock.left - (clock.elapsed - began))
    found = minimise_in_order(
        d.model,
        [*first, *main, *([] if objective_only else ties)],
        options.gap,
        engine,
        clock,
        d.decisions(approved) if approved else None,
        options.patience or math.inf,
    )
    if found.infeasible and not approved:
        return Selection(problem, utility, "infeasible")

    levels = [*(each.expression for each in first), aim, second]
    plan = None if found.x is None else d.plan(_settled(d, levels, found.x, engine))
    proven = found.proven - len(first) - len(main) + 1
    if plan and proven > 0:
        ties_left = () if objective_only else _open_ties(problem, proven)
        return Selection(
            problem, utility, "optimal", plan, plan.objective(utility), notes=ties_left
        )
    if plan and found.proven < len(first):
        note = "The search stopped before it had proven that no plan comes closer to the targets."
        return Selection(problem, utility, "feasible", plan, warnings=(note,))

    sign, bound, plan = 1 if options.min_cost else -1, found.bounds[len(first)], plan or approved

    def value(candidate: Plan | None) -> float:
        return math.inf if candidate is None else sign * candidate.objective(utility)

    wide_gap = value(plan) - bound > max(_CLOSE_ENOUGH, options.gap) * abs(value(plan))
    if plan is None or (wide_gap and not (soft or approval)):
        greedy, its_bound = _greedy(d, required, aim, utility)
        plan = min(plan, greedy, key=value) if _holds(greedy, hard) else plan
        bound = -math.inf if soft else max(bound, its_bound)
    if plan is None:
        return Selection(problem, utility, "unknown")
    known = sign * min(bound, value(plan)) if math.isfinite(bound) else None
    return _with_why_stopped(Selection(problem, utility, "feasible", plan, known), clock)


def _in_words(utility: Utility, min_cost: bool, aim: float) -> str:
    return f"a cost of {money(aim)}" if min_cost else f"{figure(-aim * utility.points)} points"


def _holds(plan: Plan, targets: list[Target]) -> bool:
    return not formulation.faults(plan) and all(target.holds(plan) for target in targets)


def _settled(d: Decisions, levels: list[Expression], x: Floats, engine: Engine) -> Floats:
    """With the starts fixed, the best sizes and payments by each objective in turn.

    A search that stops at a gap leaves them loose, and may pass a grant by.
    """
    if not (d.problem.scalable or d.problem.funds):
        return x
    costs = [in_proportion(d.model.vector(level)) for level in levels]
    settled = polished(d.model.compile(), costs, x, engine, Clock())
    return x if settled is None or formulation.faults(d.plan(settled)) else settled


def _greedy(
    d: Decisions, required: list[Condition], aim: Expression, utility: Utility
) -> tuple[Plan, float]:
    """A quick plan, which may break a condition, and a bound on `aim`."""
    problem = d.problem
    if problem.plain and not problem.approval:
        heuristic = LagrangianHeuristic(d, required, d.model.vector(aim), float(aim.constant))
        return heuristic.greedy_plan(), heuristic.bound
    worth = {j: w for j, w in enumerate(utility.of_project) if w > 0}
    order = sorted(worth, key=lambda j: problem.projects[j].cost / worth[j])
    return fund_in_order(problem, order, problem.options.min_cost), -math.inf


def _open_ties(problem: Problem, proven: int) -> tuple[str, ...]:
    open_ties = ("more useful" if problem.options.min_cost else "cheaper", "earlier")[proven - 1 :]
    return tuple(
        f"No plan is better, but one that is as good and {tie} has not been ruled out."
        for tie in open_ties[:1]
    )


def _with_why_stopped(selection: Selection, clock: Clock) -> Selection:
    """A gap that the user asked for is only a note."""
    gap = selection.gap
    how_far = "" if gap is None else f" The best plan is at most {percent(gap, 2)} better."
    options, approval = selection.problem.options, selection.problem.approval
    patient = NEARLY_BEST if options.patience and clock.left >= 1 else 0.0
    for setting, allowed in (("Gap", options.gap), ("Patience", patient)):
        most = allowed
        if allowed and approval and clock.left >= 1:
            most = 1 / ((1 - min(allowed, 0.5)) ** 2 * (1 - min(approval.tolerance, 0.9))) - 1
        if gap is not None and 0 < gap <= most * (1 + 1e-6):
            note = f"The search stopped at the {setting} setting.{how_far}"
            return replace(selection, notes=(note,))
    why = "the Time limit" if clock.left < 1 else "the limit of the solver's precision"
    why = "your request" if clock.stopped else why
    return replace(selection, warnings=(f"The search stopped at {why}.{how_far}",))
