"""`sdp`: what to start now and what later, by stochastic dynamic programming."""

from dataclasses import replace

from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.plan_result import start_of
from xlportfolio.analyses.select import screened, unused, warnings_for
from xlportfolio.analyses.unused import FOR_A_POLICY, FOR_UNCERTAINTY, Input
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.stochastic.policy import best_policy
from xlportfolio.report.portfolio.distributions import distributions_sheet
from xlportfolio.report.portfolio.policy import cost_now, facts, policy_sheet
from xlportfolio.report.portfolio.policy_plan import policy_dashboard, policy_plan
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import portfolio as results
from xlportfolio.wording import listing, money
from xlportfolio.workbook import shared
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.uncertainty import StochasticBook, read_stochastic

_SETTINGS = (
    sheets.CARRY_OVER,
    sheets.SCALING,
    sheets.LEFTOVER_VALUE,
    sheets.EXPECTED_TARGETS,
    sheets.SHORTLIST,
    shared.TIME_LIMIT,
    sheets.SEED,
)


def _solve(given: StochasticBook, clock: Clock) -> Answer[results.Policy]:
    problem = screened(given.portfolio, clock)
    policy = best_policy(replace(given.stochastic, problem=problem), clock)
    paths, period = policy.paths, problem.periods[problem.now].name
    steps = paths.steps if paths else ()
    ever = {int(j) for step in steps for j in step.starts.nonzero()[1]}
    warnings = [*policy.warnings, *warnings_for(given.portfolio, problem, ever)]
    result = results.Policy(
        status=policy.status,
        notes=[],
        warnings=warnings,
        objective=paths.value if paths else None,
        gap=policy.gap,
        bound=policy.bound,
        interval=list(policy.interval) if policy.interval else None,
        method=policy.method,
        on_averages=policy.on_averages,
        selected=[start_of(problem.projects[j], period) for j in policy.now],
        target_probability={c.name: paths.chance_of_target(c) for c in problem.targets}
        if paths
        else {},
        expected={c.name: float(paths.chance @ paths.results(c)) for c in problem.criteria}
        if paths
        else {},
        reasons=list(policy.reasons),
        cost=cost_now(policy) if paths else None,
    )
    lines = []
    if paths:
        starts = listing(problem.labels(policy.now), most=20) or "nothing"
        lines.append(f"Start in {period}, for {money(cost_now(policy))}: {starts}.")
    lines += [
        f"{name}: {chance:.0%} chance to meet the target."
        for name, chance in result.target_probability.items()
    ]
    lines += [*result.reasons, *(f"{name}: {text}." for name, text in facts(policy))]
    stated = [
        (each.applies_to, each.criterion, each.shape, each.distribution) for each in given.stated
    ]
    settings = [given.portfolio.settings.describe(setting)[:2] for setting in _SETTINGS]

    def result_sheets(record: Record) -> list[Sheet]:
        """Dashboard, Plan, Policy, Distributions and Details."""
        details = record.details("Details", "How the policy was found.")
        return [
            *(policy_dashboard(policy, record), policy_plan(policy), policy_sheet(policy, record)),
            distributions_sheet(stated),
            record.close(*details, [*facts(policy), *settings]),
        ]

    return Answer(result, "\n".join(lines), result_sheets)


def _unused(given: StochasticBook) -> list[Input]:
    """A policy is valued by its terminal reward, so Objective and Discount rate play no part."""
    used = (*FOR_UNCERTAINTY, *FOR_A_POLICY, sheets.SEED)
    others = (each for each in unused(given.portfolio, *used) if each is not sheets.LEFTOVER_VALUE)
    return [*others, sheets.OBJECTIVE, sheets.DISCOUNT_RATE, shared.GAP, sheets.PATIENCE]


METHOD = Method(read_stochastic, _solve, unused=_unused)
