"""The selection model: its conditions, its objectives, and the check of its plans."""

from collections.abc import Iterator

from xlportfolio.models.portfolio.approved.departures import change_limits
from xlportfolio.models.portfolio.bounds import Target, capacities, fund_limits
from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.decisions import Decisions
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Criterion, Problem
from xlportfolio.models.portfolio.statuses import statuses
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver.model import Constraint, Expression, Terms, Variable, total, weighted


def conditions(problem: Problem) -> list[Condition]:
    """Everything that a plan must satisfy, with what is easiest for a user to change first."""
    targets = [] if problem.options.soft_targets else map(Target.of, problem.targets)
    return [
        *targets,
        *capacities(problem),
        *fund_limits(problem),
        *change_limits(problem),
        *problem.rules,
        *statuses(problem),
    ]


def formulate(problem: Problem, required: list[Condition], integral: bool = False) -> Decisions:
    """A model in which each condition is a family of rows, labelled by the condition itself."""
    d = Decisions(problem, integral)
    for condition in required:
        d.model.require(condition, condition.constraints(d))
    return d


def faults(plan: Plan) -> list[str]:
    """What the plan violates, as clauses, computed without the model or the solver."""
    problem = plan.problem
    for j, periods in plan.periods_of.items():
        project = problem.projects[j]
        if len(periods) > min(project.repeats, len(set(periods))):
            return [f"{project.name} starts too often"]
        if periods[-1] + project.duration > len(problem.periods):
            return [f"{project.name} runs past the last period"]
    broken = [c.describe(problem) for c in conditions(problem) if not c.holds(plan)]
    return [*_wrong_amounts(plan), *broken]


def _wrong_amounts(plan: Plan) -> Iterator[str]:
    """The sizes and payments that are not allowed."""
    problem, paid = plan.problem, dict[tuple[int, int], float]()
    for (j, _), size in plan.sizes.items():
        project = problem.projects[j]
        if not (project.scalable and project.min_size <= size <= 1):
            yield f"{project.name} has a size that it may have"
    for (f, j, t), amount in plan.payments.items():
        fund, spend = problem.funds[f], plan.eligible_spend(j, t) * (1 + plan.noise)
        paid[j, t] = paid.get((j, t), 0.0) + amount
        if not (fund.pays(j, t) and 0 <= amount <= fund.max_share * spend and paid[j, t] <= spend):
            yield f"{fund.name} pays no more of {problem.projects[j].name} than it may"


def utility_of(d: Decisions, utility: Utility) -> Expression:
    """Discounted utility as a linear expression, without the value of leftover money."""
    if not d.problem.plain:
        return weighted(term for c in d.problem.criteria for term in _merits(d, c, utility))
    if not d.problem.options.discount_rate:
        terms = list(zip(utility.of_project, d.times, strict=True))
    else:
        terms = [
            (worth * utility.discount(t), x)
            for worth, starts in zip(utility.of_project, d.start, strict=True)
            for t, x in enumerate(starts)
        ]
    for synergy, earned in d.earned:
        terms += [
            (utility.of_synergy(synergy) * utility.discount(t), y) for t, y in enumerate(earned)
        ]
    return weighted(terms)


def _merits(d: Decisions, criterion: Criterion, utility: Utility) -> Terms:
    terms = d.value_terms(criterion, discounted=True)
    if centre := utility.yardsticks[criterion.name].centre:
        terms += [(-centre * utility.discount(t), x) for row in d.start for t, x in enumerate(row)]
    rate = criterion.sign * utility.rates[criterion.name]
    return [(rate * amount, x) for amount, x in terms]


def objective_and_tie_break(d: Decisions, utility: Utility) -> tuple[Expression, Expression]:
    """Both are to be minimised."""
    options = d.problem.options
    worth, cost = utility_of(d, utility), d.net_cost
    if options.min_cost:
        return cost, -worth
    if options.leftover_value:
        worth = worth + options.leftover_value * (d.problem.total_budget - cost)
    return -worth, cost


def lateness_of(d: Decisions) -> Expression:
    """The last tie-break: Σ t × start[j][t]."""
    return weighted((t, x) for starts in d.start for t, x in enumerate(starts))


def add_shortfall(d: Decisions, targets: list[Target], utility: Utility) -> Expression:
    """Goal programming: add a shortfall variable per target, and return their weighted sum.

    Each shortfall is relative to its target.
    """
    terms = []
    for target in targets:
        criterion = target.criterion
        rate = utility.shortfall_rate(criterion)
        unit = criterion.weight / rate  # so that the variable is relative to the target
        excess = target.excess(d, target.limit) * (1 / unit)
        short = d.model.continuous()
        if criterion.average:
            d.model.require("shortfall", _average_shortfall(d, short, excess))
            d.model.require("shortfall", [short >= 1 - total(d.times)])  # an empty plan, in full
        else:
            d.model.require("shortfall", [short >= excess])
        terms.append((criterion.weight, short))
    return weighted(terms)


def _average_shortfall(d: Decisions, short: Variable, excess: Expression) -> Iterator[Constraint]:
    """short × number of starts ≥ excess, made linear by writing that number in binary."""
    times = set(d.times)
    worst = max([0.0, *(a for x, a in excess.items() if x in times)])
    worst += sum(a for x, a in excess.items() if x not in times and a > 0)
    most_starts = sum(int(x.upBound) for x in d.times)
    bits = [
        (2**b, d.model.integer(), d.model.continuous()) for b in range(most_starts.bit_length())
    ]
    yield weighted((size, bit) for size, bit, _ in bits) == total(d.times)
    yield weighted((size, product) for size, _, product in bits) >= excess
    for _, bit, product in bits:
        yield product <= short
        yield product <= worst * bit
