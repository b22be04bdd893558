"""Chance-constrained selection, by sample average approximation and cutting planes.

The best plan is tried on the search's draws. For each target or budget that fails too often, a cut
is added, and the plan is made again. A short list gets no-good cuts, which lose no safe plan. A
longer one gets gradient cuts, with a margin that grows so that the search soon ends.
"""

from dataclasses import dataclass, field, replace

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.approved.departures import change_limits
from xlportfolio.models.portfolio.approved.given import given_plan
from xlportfolio.models.portfolio.bounds import Target
from xlportfolio.models.portfolio.conditions import Bound
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.risk import cuts
from xlportfolio.models.portfolio.risk.assessment import budgets, chance, excess
from xlportfolio.models.portfolio.risk.exposure import Risks
from xlportfolio.models.portfolio.risk.sampling import LEVELS, Futures
from xlportfolio.models.portfolio.selection import Selection, select
from xlportfolio.solver.program import Floats
from xlportfolio.wording import listing, percent

_SEARCH_DRAWS = 20_000
_SHORT_LIST, _EXACT_ROUNDS, _ROUNDS = 12, 400, 40
_ROUGH_GAP = 0.002
"""For the plans of a longer list, most of which only show where the next cut goes."""
_METHOD = "MILP with chance constraints, with HiGHS"


@dataclass
class _Search:
    problem: Problem
    futures: Futures
    confidence: float
    exact: bool
    added: list[cuts.ChanceCut] = field(default_factory=list)

    def failures(self, plan: Plan) -> list[tuple[Bound, float, Floats]]:
        """Each bound that holds too seldom, with its chance and the outcomes of its excess."""
        problem = self.problem
        targets = () if problem.options.soft_targets else map(Target.of, problem.targets)
        bounds = [*targets, *budgets(problem)]
        excesses = [excess(self.futures.risks, plan, bound) for bound in bounds]
        drawn = zip(bounds, excesses, self.futures.outcomes(excesses), strict=True)
        found = [(bound, chance(own, outcomes), outcomes) for bound, own, outcomes in drawn]
        least = self.confidence - (2 / LEVELS if self.confidence < 1 else 0)
        return [each for each in found if each[1] < least]

    def until_safe(self, problem: Problem, clock: Clock, final: bool) -> Selection:
        """The first safe plan under the cuts. Its status is `unknown` if rounds or time ran out."""
        rounds = _EXACT_ROUNDS if self.exact else _ROUNDS
        for done in range(rounds):
            clock.activity = f"Planning to the Confidence, round {done + 1}"
            cut = replace(problem, rules=(*problem.rules, *self.added))
            turn = clock.within(clock.left / (1 if self.exact else 4))
            found = select(cut, turn, objective_only=not final, explained=False)
            if found.plan is None or not (failed := self.failures(found.plan)):
                return found
            push = 0.002 * (1.3**done)
            self.added += [
                cuts.no_good_cut(found.plan, bound, self.futures.risks)
                if self.exact
                else cuts.gradient_cut(
                    found.plan, bound, outcomes, self.futures, self.confidence, push
                )
                for bound, _, outcomes in failed
            ]
        return Selection(problem, found.utility, "unknown")


def select_with_confidence(
    problem: Problem, risks: Risks, confidence: float, clock: Clock
) -> Selection:
    """The best plan found whose hard targets and budgets each hold with this chance.

    It is never `optimal`, since the chances come from a sample.
    """
    clock = clock.limited_to(problem.options.time_limit)
    futures = Futures(risks, max(risks.draws, _SEARCH_DRAWS), stream=1)
    short = len(problem.projects) <= _SHORT_LIST and not (problem.scalable or problem.funds)
    if not short:
        gap = max(problem.options.gap, _ROUGH_GAP)
        rough = replace(problem, options=replace(problem.options, gap=gap))
    else:
        rough = problem
    strict = replace(rough, approval=rough.approval and replace(rough.approval, tolerance=0.0))
    hopeful = select(strict, clock.within(clock.left / 4), objective_only=True)
    if hopeful.plan is None:
        return select(problem, clock)
    for exact in (True, False)[not short :]:
        search = _Search(problem, futures, confidence, exact)
        best = search.until_safe(strict, clock.within(clock.left * 0.6), final=False)
        if best.status != "unknown":
            break
    bound = best.bound if search.exact else hopeful.bound
    plan = best.plan
    if plan:  # with the cuts in place, break ties and keep close to the approved plan
        final = search.until_safe(rough, clock, final=True).plan
        plan = final if final and _within(final, plan, best, _allowed(problem)) else plan
    plan = _or_the_approved(plan, search, best)
    base = replace(hopeful, problem=problem, confidence=confidence, seconds=clock.elapsed)
    base = replace(base, method=_METHOD, warnings=(), notes=())
    if plan:
        return replace(base, status="feasible", plan=plan.under(problem), bound=bound)
    status = "infeasible" if search.exact and best.status == "infeasible" else "unknown"
    why = _why_none(search, hopeful.plan, proven=status == "infeasible")
    return replace(base, status=status, plan=None, bound=None, refusal=why)


def _allowed(problem: Problem) -> float:
    return problem.approval.tolerance if problem.approval else 0.0


def _within(plan: Plan, best: Plan, scored: Selection, tolerance: float) -> bool:
    """Whether it is as near the soft targets, and within this share of the objective."""
    utility, sign = scored.utility, 1 if plan.problem.options.min_cost else -1
    own, other = (sign * each.objective(utility) for each in (plan, best))
    near = plan.weighted_shortfall(utility) <= best.weighted_shortfall(utility) + 1e-9
    return near and own <= other + (tolerance + 1e-9) * abs(other)


def _or_the_approved(plan: Plan | None, search: _Search, best: Selection) -> Plan | None:
    """Gradient cuts may have cut off an approved plan that is safe and good enough."""
    problem = search.problem
    if not problem.approval:
        return plan
    approved = given_plan(problem, problem.approval.sizes)
    if formulation.faults(approved) or search.failures(approved):
        return plan
    enough = best.plan is None or _within(approved, best.plan, best, _allowed(problem))
    return approved if enough else plan


def _why_none(search: _Search, hopeful: Plan, proven: bool) -> tuple[str, ...]:
    problem, level = search.problem, percent(search.confidence)
    chances = (
        f"{bound.subject(problem)} ({bound.where}) holds with {percent(round(p, 2))}"
        for bound, p, _ in search.failures(hopeful)
    )
    limits = (f", or Max changes ({limit.where})" for limit in change_limits(problem))
    none = "No plan holds" if proven else "No plan was found that holds"
    return (
        f"{none} each hard target and each budget with a Confidence of {level}.",
        f"In the best plan on the estimates, {listing(chances)}.",
        f"Lower the Confidence or a target, or raise a budget{''.join(limits)}.",
    )
