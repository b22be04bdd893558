"""One design for all scenarios: against enumeration and a second model, and case by case."""

import math
from dataclasses import replace

import pytest
from pytest import approx

import xlportfolio
from tests.support.network.books import THREE_WAYS, TWO_SIZES, book, brief_of, solve
from tests.support.network.futures import (
    SHARED,
    best_shared,
    every_design,
    random_depots,
    random_scenarios,
    retyped,
)
from tests.support.network.large import large_network
from tests.support.network.oracle import random_book
from xlportfolio.analyses import NETWORK
from xlportfolio.api.calls import request_for
from xlportfolio.clock import Clock, StopError
from xlportfolio.models.network.audit import faults, shared_faults
from xlportfolio.models.network.extensive_form import ExtensiveForm
from xlportfolio.models.network.shared import SharedDesigner
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolverError, Task
from xlportfolio.solver.milp.aggregation_heuristic import AggregationHeuristic
from xlportfolio.workers import Workers

AIMS = ("min cost", "max npv", "min impact", "max social")


def shared(settings=None, **sheets):
    return solve(settings, **(TWO_SIZES | sheets))


def form_of(tables):
    brief = brief_of(tables | {"Settings": [{"Setting": "Design", "Value": "shared"}]})
    return ExtensiveForm(brief.network, brief.scenarios, brief.probabilities, Clock())


def test_the_figures_are_expectations_and_each_scenario_has_its_regret():
    result = shared()
    assert (result.status, result.design, result.open) == ("optimal", "shared", ["Farm", "Large"])
    assert (result.cost, result.costs) == (385, {"Supply": 75, "Transport": 150, "Sites": 160})
    assert [sale.quantity for sale in result.sales] == [75]
    assert [(s.name, s.probability, s.cost, s.own_best, s.regret) for s in result.scenarios] == [
        ("Slump", 0.75, 310, 250, 60),
        ("Boom", 0.25, 610, 610, 0),
    ]
    assert [s.own_open for s in result.scenarios] == [["Farm", "Small"], ["Farm", "Large"]]
    assert (result.regret_of, result.flexibility_cost) == ("cost", 45)
    assert result.flexibility_cost_proven and result.complete and not result.warnings


@pytest.mark.parametrize("seed", range(12))
def test_the_design_and_its_regrets_are_those_of_enumeration(seed):
    tables = random_depots(seed)
    if seed % 2:
        tables["Scenarios"][0]["Without"] = f"W{seed % 5}"
    shares, designs = [row["Probability"] for row in tables["Scenarios"]], every_design(tables)
    expected = {d: sum(p * c for p, c in zip(shares, v, strict=True)) for d, v in designs.items()}
    result = xlportfolio.network(tables, settings=SHARED)
    assert (result.status, result.cost) == ("optimal", approx(min(expected.values())))
    costs = designs[frozenset(result.open) - {"Source"}]
    regrets = [cost - min(each[k] for each in designs.values()) for k, cost in enumerate(costs)]
    assert [s.cost for s in result.scenarios] == approx(costs)
    assert [s.regret for s in result.scenarios] == approx(regrets, abs=1e-6)
    assert result.flexibility_cost == approx(sum(map(math.prod, zip(shares, regrets, strict=True))))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(8))
def test_a_closed_loop_has_the_optimum_of_a_second_model(seed):
    tables, aim = random_book(seed), AIMS[seed % 4]
    tables["Scenarios"] = random_scenarios(seed, 2)
    tables["Scenarios"][1]["Carbon price"] = 2
    wanted = best_shared(tables, objective := aim.split()[1])
    result = xlportfolio.network(tables, settings=SHARED | {"Objective": aim})
    if wanted is None:
        assert result.status == "infeasible" and result.reasons
    else:
        assert (result.status, getattr(result, objective)) == ("optimal", approx(wanted, rel=1e-6))


def test_a_scenario_gives_what_retyping_the_sheets_gives():
    tables = random_book(1)
    future = {"Demand": 0.8, "Transport cost": 1.5, "Supply cost": 0.7, "Carbon price": 3}
    settings = {"Format version": 3, "Objective": "max npv", "Then by": "none"}
    result = xlportfolio.network(
        tables | {"Scenarios": [{"Scenario": "Other", **future}]}, settings=settings
    )
    wanted, (found,) = (
        xlportfolio.network(retyped(tables, future), settings=settings),
        result.scenarios,
    )
    assert found.npv == approx(wanted.npv) != result.npv
    assert (result.design, result.flexibility_cost, found.regret) == ("each", None, None)


def test_demand_does_not_scale_what_a_landfill_takes():
    result = solve(
        {"Format version": 3},
        Sites="Site, Kind / Farm, supplier / Town, market / Tip, market",
        Demand="Site, Product, Quantity, Up to, Price / Town, Goods, 100 / Tip, Used, 0, 50, -1",
        Lanes="From, To, Unit cost / Farm, Town, 2 / Town, Tip, 0",
        Returns="Product, Returns as, Min share, Earlier sales / Goods, Used, 0.5, 100",
        Scenarios="Scenario, Demand / Slump, 0.5",
    )
    assert (result.cost, result.scenarios[0].cost) == (350, 200)


def test_a_carbon_price_in_a_scenario_alone_is_paid():
    result = solve(
        {"Format version": 3}, **THREE_WAYS, Scenarios="Scenario, Carbon price / Dear, 2"
    )
    assert (result.open, result.cost) == (["Farm", "Cheap"], 200)
    assert (result.scenarios[0].open, result.scenarios[0].cost) == (["Farm", "Clean"], 260)


@pytest.mark.parametrize(("aim", "jobs"), [("min cost", 0), ("max social", 0.1)])
def test_area_and_fleet_fit_the_busiest_scenario_and_are_paid_in_all(aim, jobs):
    result = shared(
        {"Objective": aim},
        Sites=f"""Site, Kind, Area cost, Area jobs, Max area
            Farm, supplier / Store, warehouse, 1, {jobs}, 900 / Town, market""",
        Products="Product, Area / Goods, 2",
        Lanes="From, To, Mode, Distance / Farm, Store / Store, Town, Van, 5",
        Modes="Mode, Load, Speed, Hours, Vehicle price / Van, 10, 10, 5, 7",
    )
    assert (result.areas, [each.vehicles for each in result.fleet]) == ({"Store": 300}, [3])
    assert [s.cost for s in result.scenarios] == approx([50 + 300 + 21, 150 + 300 + 21])
    assert [each.trips for each in result.trips] == [7.5]
    # For jobs, the slump gains from area that it could not justify alone. That is no regret.
    assert [s.regret for s in result.scenarios] == approx([0 if jobs else 200 + 14, 0])


def test_what_a_scenario_is_without_is_still_paid_for():
    result = shared(
        Sites="""Site, Kind, Fixed cost, Min flow / Farm, supplier
            Near, warehouse, 10, 100 / Far, warehouse, 20 / Town, market""",
        Lanes="From, To, Unit cost / Farm, warehouse, 0 / Near, Town, 1 / Far, Town, 5",
        Scenarios="Scenario, Without, Probability / Calm, , 0.9 / Flood, Near, 0.1",
    )
    assert result.open == ["Farm", "Near", "Far"] and not result.warnings
    assert [(s.cost, s.regret) for s in result.scenarios] == [(230, 20), (630, 10)]


def test_a_fleet_that_is_out_of_use_is_spared_its_min_use():
    result = shared(
        Sites="Site, Kind / Farm, supplier / Town, market",
        Lanes="From, To, Mode, Distance / Farm, Town, Van; Hired, 5",
        Modes="""Mode, Load, Speed, Hours, Vehicle price, Min use, Freight cost
            Van, 10, 10, 5, 7, 0.9 / Hired, , , , , , 1""",
        Scenarios="Scenario, Without, Probability / Calm, , 0.5 / Strike, Van, 0.5",
    )
    assert [(s.cost, s.regret) for s in result.scenarios] == [(114, 0), (614, 14)]


def test_a_scenario_of_probability_0_is_served_at_its_least_cost():
    tables = random_depots(3)
    for row, share in zip(tables["Scenarios"], (0, 1, 0), strict=True):
        row["Probability"] = share
    result = xlportfolio.network(tables, settings=SHARED)
    costs = every_design(tables)[frozenset(result.open) - {"Source"}]
    assert [s.cost for s in result.scenarios] == approx(costs)
    assert result.cost == approx(costs[1]) and all(s.regret_proven for s in result.scenarios)


def three_ways(settings=None, scenarios=TWO_SIZES["Scenarios"]):
    return shared(settings, **THREE_WAYS, Scenarios=scenarios)


def test_a_cap_holds_in_every_scenario_and_not_just_on_average():
    assert three_ways({"Objective": "min impact", "Max cost": 270}).open == ["Farm", "Cheap"]
    own = "Scenario, Demand, Probability, Max cost / Slump, 0.5, 0.75 / Boom, 1.5, 0.25, 300"
    assert three_ways({"Objective": "min impact", "Max cost": 270}, own).open == ["Farm", "Clean"]


def test_ties_are_broken_by_expectations():
    sites = THREE_WAYS["Sites"].replace("140", "100").replace("110", "100")
    for then_by, site in (("impact", "Clean"), ("social", "Rural")):
        result = shared({"Then by": then_by}, **(THREE_WAYS | {"Sites": sites}))
        assert result.open == ["Farm", site]


def test_the_price_of_within_is_not_called_regret():
    result = three_ways({"Objective": "max social", "Within": 0.1})
    assert (result.status, result.open, result.npv) == ("optimal", ["Farm", "Rural"], 190)
    assert (result.regret_of, result.flexibility_cost) == ("social", 0)


def test_a_front_is_of_shared_designs_and_any_point_can_be_shown():
    settings = {"Objective": "front", "Objectives": "cost; impact"}
    result = three_ways(settings | {"Show": "Point 2"})
    assert [(p.cost, p.impact) for p in result.front] == [(175, 50), (215, 10)]
    assert (result.name, result.open, result.flexibility_cost) == ("Point 2", ["Farm", "Clean"], 0)
    assert [s.cost for s in result.scenarios] == [190, 290]


def test_show_gives_the_plan_of_one_scenario():
    result = shared({"Show": "slump"})
    assert (result.name, result.cost, result.open) == ("Slump", 310, ["Farm", "Large"])
    assert ([sale.quantity for sale in result.sales], result.flexibility_cost) == ([50], 45)


def test_the_base_case_takes_no_part():
    tables = book(**TWO_SIZES, Demand="Site, Product, Quantity / Town, Goods, 1000")
    tables["Scenarios"] = [{"Scenario": "Real", "Demand": 0.1, "Probability": 1}]
    assert xlportfolio.check(tables).problems == []
    assert xlportfolio.network(tables).cost == 400


def test_a_scenario_that_no_design_serves_is_named_with_its_shortfall():
    scenarios = "Scenario, Demand, Probability / Slump, 0.5, 0.75 / Boom, 3.5, 0.25"
    result = shared(Scenarios=scenarios)
    assert (result.status, result.cost, result.flexibility_cost) == ("infeasible", None, None)
    assert "no design serves Boom" in result.reasons[0] and "shortfall of 50" in result.reasons[1]
    (problem,) = xlportfolio.check(book(**(TWO_SIZES | {"Scenarios": scenarios}))).problems
    assert (problem.place, problem.message[:13]) == ("Demand!C2", "Scenario Boom")


@pytest.mark.parametrize(
    ("sheets", "cell"),
    [
        (
            {
                "Sites": """Site, Kind, Capacity, Min flow / Farm, supplier
                    Small, warehouse, 100 / Large, warehouse, 200, 80 / Town, market"""
            },
            "Sites!D4: in Slump, Large sends at least 80",
        ),
        ({}, "Scenarios!D3: in Slump, the cost is at most 300"),
    ],
)
def test_scenarios_that_conflict_are_named_with_their_limits(sheets, cell):
    scenarios = f"""Scenario, Demand, Probability, Max cost
        Steady, 1, 0.5 / Slump, 0.5, 0.25, {"" if sheets else 300} / Boom, 1.5, 0.25"""
    result = shared(**sheets, Scenarios=scenarios)
    assert (result.status, result.reasons[0]) == (
        "infeasible",
        "No one design serves Slump and Boom together.",
    )
    said = " ".join(result.reasons)
    assert cell in said and "in Boom, Small sends at most 100" in said and "Steady" not in said


def test_the_audit_finds_a_fault_in_any_scenario_and_designs_that_differ():
    brief = brief_of(book(**TWO_SIZES))
    with Engine() as engine:
        design = SharedDesigner(brief, engine, Clock()).best(brief.base, Clock())
    plans = {name: each.accounts.plan for name, each in design.outcomes.items()}
    assert shared_faults(plans) == []
    wider = replace(plans["Slump"], open=plans["Slump"].open | {1})
    assert faults(wider) == []
    assert shared_faults(plans | {"Slump": wider}) == ["the scenarios do not share one design"]
    short = replace(plans["Slump"], network=plans["Boom"].network)
    assert shared_faults(plans | {"Boom": short}) == ["in Boom, Town does not get its demand"]


def test_an_expectation_that_the_model_gets_wrong_is_caught(monkeypatch):
    weighted = ExtensiveForm.weighted
    monkeypatch.setattr(
        ExtensiveForm, "weighted", lambda form, o, p: weighted(form, o, dict.fromkeys(p, 0.5))
    )
    with pytest.raises(SolverError, match="cost does not add up"):
        shared()


def test_the_model_grows_in_step_with_the_scenarios():
    tables = large_network(10, 6, 2, 2)
    sizes = []
    for count in (2, 4, 8):
        rows = [{"Scenario": f"S{k}", "Probability": 1 / count} for k in range(count)]
        program = form_of(tables | {"Scenarios": rows}).program
        sizes.append((program.n_columns, len(program.value), program.integer.sum()))
    (a, b, c), wholes = ([size[k] for size in sizes] for k in (0, 2))
    assert c - b == 2 * (b - a) and sizes[2][1] == 4 * sizes[0][1] and len(set(wholes)) == 1


@pytest.mark.parametrize("periods", [1, 2])
def test_the_heuristics_of_large_models_give_a_true_bound(periods):
    tables = large_network(10, 8, 1, periods) | {"Scenarios": random_scenarios(1)}
    del tables["Stock"]
    form = form_of(tables)
    task = Task(form.program, form.costs["cost"])
    with Engine() as engine:
        optimum = task.value(engine.run(task, Clock()).x)
        found = AggregationHeuristic(task, form.structure, engine).outcome(Clock())
    assert 0.8 * optimum < found.bound <= optimum + 1e-6 <= task.value(found.x) + 2e-6


def test_with_a_gap_the_true_regret_lies_in_the_range_that_is_given():
    tables = large_network(15, 12, 1, 1) | {"Scenarios": random_scenarios(2)}
    rough = xlportfolio.network(tables, settings=SHARED | {"Gap": 0.3})
    exact = xlportfolio.network(tables, settings={"Design": "each"})
    assert (rough.status, rough.flexibility_cost_proven) == ("feasible", False)
    for ours, own in zip(rough.scenarios, exact.scenarios, strict=True):
        assert not ours.regret_proven
        assert ours.regret - 1e-6 <= ours.cost - own.cost <= ours.regret_bound + 1e-6


def test_a_stop_after_the_design_keeps_it_and_claims_no_regret(ticking):
    def show(line):
        if "Solving scenario" in line:
            raise StopError

    tables = random_depots(1) | {"Scenarios": random_scenarios(1, 8)}
    request = request_for(tables, {}, SHARED | {"Time limit": 1e6})[0]
    answer = NETWORK.run(replace(request, workers=Workers(1)), show).answer
    result, last = answer.result, answer.result.scenarios[-1]
    assert result.open and last.cost and not result.complete
    assert (last.regret, last.regret_proven, result.flexibility_cost) == (None, False, None)
    assert "regret not known" in answer.summary and "is not exact" in result.warnings[-1]


def test_no_time_is_not_taken_for_no_shared_design():
    result = shared({"Time limit": 1e-6})
    assert (result.status, result.complete) == ("unknown", False)
    assert "Time limit" in result.reasons[0]
