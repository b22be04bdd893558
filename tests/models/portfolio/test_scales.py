"""Scores that rows cannot tilt, and plans that do not pass for better than they are."""

import copy
import random

import pytest

import xlportfolio
from tests.support.books import chosen, starts, text_of
from tests.support.lists import book, plan, refusal, warned
from tests.support.oracle import Oracle
from tests.support.random_books import random_book

REACH = {"Scaling": "reach"}
CRITERIA = ("Gain", "Harm", "Score")


def under_reach(seed):
    found = random_book(seed)
    found["Settings"] = [row for row in found["Settings"] if row["Setting"] != "Scaling"]
    found["Settings"].append({"Setting": "Scaling", "Value": "reach"})
    return found


def assert_equally_good(found, other):
    """Plans that tie on everything may swap, so they are compared as the first book ranks them."""
    oracle, first, second = Oracle(found), xlportfolio.select(found), xlportfolio.select(other)
    assert first.status == second.status
    assert oracle.rank(oracle.plan_of(first)) == oracle.rank(oracle.plan_of(second))


def with_rows_that_cannot_be_chosen(found, seed):
    rng, more = random.Random(seed), copy.deepcopy(found)
    kind, money = found["Projects"][0]["Type"], sum(row["Budget"] for row in found["Budget"])
    for name, cells in (("Never", {"Cost": 0, "Status": "never"}), ("Dear", {"Cost": 99 * money})):
        values = {each: rng.choice((-50, 0, 90, 4000)) for each in CRITERIA}
        row = {"Project": name, "Type": kind, **values, **cells}
        more["Projects"].insert(rng.randrange(len(more["Projects"])), row)
    return more


@pytest.mark.parametrize("seed", range(60))
def test_no_row_that_cannot_be_chosen_alters_a_plan(seed):
    found = under_reach(seed)
    assert_equally_good(found, with_rows_that_cannot_be_chosen(found, seed))


def test_under_offer_such_rows_do_and_are_warned_of():
    moved = 0
    for seed in range(30):
        found = under_reach(seed)
        more = with_rows_that_cannot_be_chosen(found, seed)
        first, second = (
            xlportfolio.select(b, settings={"Scaling": "offer"}) for b in (found, more)
        )
        if first.objective != second.objective and chosen(first) != chosen(second):
            moved += 1
            assert warned(second, "Set Scaling to reach")
    assert moved


@pytest.mark.parametrize("seed", range(60, 120))
def test_no_change_of_unit_alters_a_plan(seed):
    found, rng = under_reach(seed), random.Random(seed)
    other = copy.deepcopy(found)
    units = {name: rng.choice((0.001, 8, 1000)) for name in (*CRITERIA, "Cost")}

    def convert(row, unit, *headers):
        for header in headers:
            if row.get(header) is not None:
                row[header] = round(row[header] * units[unit], 9)

    for row in other["Projects"]:
        convert(row, "Cost", "Cost", "Cost 2", "Cost 3")
        for name in CRITERIA:
            convert(row, name, name)
    for row in other["Criteria"]:
        convert(row, row["Criterion"], "Target", "Scale")
    for row in other["Budget"]:
        convert(row, "Cost", "Budget")
    for row in (row for row in other["Rules"] if "Applies to" in row):
        convert(row, row["Applies to"], "Value")
    for row in (row for row in other["Limits"] if "As" in row and row["Measure"] != "count"):
        convert(row, row["Measure"], "Min", "Max")
    for row in (row for row in other["Settings"] if row["Setting"] == "Leftover value"):
        row["Value"] /= units["Cost"]
    assert_equally_good(found, other)


PAYBACK = "Criterion|Goal|Aggregate / CO2|max|sum / Payback|min|average"


def test_a_slightly_shorter_payback_does_not_outweigh_a_hundred_times_the_tonnes():
    projects = "Project|Cost|CO2|Payback / Small|100|10|3.0 / Large|100|1000|3.1"
    assert chosen(plan(projects, PAYBACK, settings=REACH)) == ["Large"]


def test_three_poor_ratings_do_not_beat_a_good_one_and_their_exclusion_is_warned_of():
    projects = "Project|Cost|Fit / A|30|2 / B|30|2 / C|30|2 / D|70|5"
    result = plan(projects, "Criterion|Aggregate / Fit|average", settings=REACH)
    assert chosen(result) == ["D"]
    assert warned(result, "left out only for being no better than the list's median on Fit")


@pytest.mark.parametrize("scaling", ["reach", "offer"])
def test_a_blank_payback_counts_as_the_worst(scaling):
    projects = "Project|Cost|CO2|Payback / Unknown|100|10| / Quick|100|10|2 / Slow|100|10|8"
    result = plan(projects, PAYBACK, settings={"Scaling": scaling})
    assert chosen(result) == ["Quick"]
    assert warned(result, "Projects!D2: Payback is blank here, and counts as the worst")


@pytest.mark.parametrize("analysis", ["select", "dp"])
def test_an_empty_plan_misses_a_ceiling_on_an_average(analysis):
    tables = book(
        "Project|Cost|Payback / A|50|6 / B|50|9",
        "Criterion|Goal|Aggregate|Target / Payback|min|average|5",
    )
    solve = getattr(xlportfolio, analysis)
    assert solve(tables).status == "infeasible"
    soft = solve(tables, settings={"Targets": "soft"})
    assert (chosen(soft), soft.shortfalls) == (["A"], {"Payback": 1})


def test_templates_scale_by_reach_and_hold_their_targets(example):
    assert {"Scaling reach", "Expected targets at end"} <= {
        " ".join(line.split()[:n])
        for line in text_of(example, "Settings").split("\n")
        for n in (2, 4)
    }


def test_sheets_show_points_and_trades_in_the_criterias_own_units(tmp_path):
    tables = book(
        "Project|Cost|CO2|NPV / Green|100|900|1000 / Rich|100|100|9000",
        "Criterion|Weight|Unit / CO2|3|t / NPV|1|€ over ten years",
    )
    path = tmp_path / "out.xlsx"
    result = xlportfolio.sensitivity(tables, settings=REACH, out=path)
    why = result.why["Rich"]
    assert (why.loss, why.changes) == (pytest.approx(4 / 9), {"CO2": -800, "NPV": 8000})
    assert "Rich 44.44" in text_of(path, "Why not")
    assert "CO2 800 t less, NPV 8,000 more (€ over ten years)." in text_of(path, "Why not")


def test_why_not_shows_no_gain_for_missing_a_soft_target(tmp_path):
    tables = book(
        "Project|Cost|CO2|NPV / Green|100|100|1 / Rich|100|10|900",
        "Criterion|Weight|Target / CO2|1|100 / NPV|9",
    )
    path = tmp_path / "out.xlsx"
    why = xlportfolio.sensitivity(tables, settings={"Targets": "soft"}, out=path).why["Rich"]
    assert why.shortfalls == {"CO2": 90}
    [line] = [line for line in text_of(path, "Why not").split("\n") if line.startswith("Rich")]
    assert line.startswith("Rich CO2 90 less") and "target" in line


def test_a_sweep_between_equal_ends_is_refused_for_that_reason():
    tables = book("Project|Cost|Value / A|50|9", "Criterion|Target / Value|5")
    settings = {"Sweep": "Target of Value", "Sweep from": 2, "Sweep to": 2}
    with pytest.raises(xlportfolio.InputError, match=r"need two different values\.$"):
        xlportfolio.sensitivity(tables, settings=settings)


def test_under_min_cost_a_weights_range_ends_where_the_tie_break_turns():
    tables = book(
        "Project|Cost|CO2|NPV / Green|50|9|1 / Rich|50|1|9",
        "Criterion|Weight|Target / CO2|0.7|1 / NPV|0.3",
    )
    result = xlportfolio.sensitivity(tables, settings={"Objective": "min cost"})
    assert result.weight_ranges["CO2"] == pytest.approx([0.5, 1], abs=1e-4)


def test_repairs_work_when_they_are_typed_in():
    header = "Project|Cost|Value|Started|Actual Cost|Status"
    rules = "Rule|Projects / excludes|A; B"
    budget = "Period|Budget / 2027|100 / 2028|100"
    stuck = plan(f"{header} / A|10|1|2027|12 / B|10|1|||must", budget=budget, Rules=rules)
    assert any("clear Started and the Actual figures for A" in each for each in stuck.reasons)
    assert chosen(plan(f"{header} / A|10|1 / B|10|1|||must", budget=budget, Rules=rules)) == ["B"]

    late = "Project|Cost|Value|Latest|Status / A|10|1|2028|must"
    budget += " / 2029|100"
    stuck = plan(late, budget=budget, settings={"Current period": 2029})
    assert any("set Current period to 2028" in each for each in stuck.reasons)
    assert starts(plan(late, budget=budget, settings={"Current period": 2028})) == [("A", "2028")]


@pytest.mark.parametrize("seed", range(40))
def test_costs_near_a_billion_beside_small_limits(seed):
    rng = random.Random(seed)
    found = {
        "Projects": [
            {"Project": f"P{j}", "Cost": 10**9 + rng.randint(-9, 9), "Gain": j + 1, "Type": kind}
            for j, kind in enumerate("aabbc")
        ],
        "Criteria": [{"Criterion": "Gain", "Target": rng.randint(0, 6)}],
        "Budget": [{"Period": "Y0", "Budget": rng.choice((6, 10**9, 3 * 10**9))}],
        "Limits": [
            {"Category": "Type", "Measure": "Cost", "As": "total", rng.choice(("Min", "Max")): 6}
        ],
    }
    oracle, result = Oracle(found), xlportfolio.select(found)
    best = oracle.best()
    assert result.status == ("infeasible" if best is None else "optimal")
    assert best is None or oracle.rank(oracle.plan_of(result)) == oracle.rank(best)


def test_a_synergy_in_percent_is_refused_and_a_tiny_one_is_warned_of():
    projects, rule = "Project|Cost|Value / A|10|300 / B|10|200", "Rule|Projects|Value|Applies to"
    said = refusal(projects, Rules=f"{rule} / synergy|A; B|-20%|Value")
    assert said.startswith("Rules!C2: Found") and "100" in said
    assert warned(plan(projects, Rules=f"{rule} / synergy|A; B|-0.2|Value"), "Rules!C2")
    assert plan(projects, Rules=f"{rule} / synergy|A; B|-100|Value").warnings == []


def test_a_policy_is_set_beside_the_fixed_plan_in_the_criterias_own_units(tmp_path):
    """The fixed plan must fit the lower budget. The policy adds B when the higher one comes."""
    tables = book(
        "Project|Cost|CO2 / A|100|40 / B|100|20",
        "Criterion|Unit / CO2|t",
        "Period|Budget / 2027|100 / 2028|100",
        Uncertainty="Criterion|Factor|Probability / Budget|0|0.25 / Budget|1|0.75",
    )
    xlportfolio.sdp(tables, out=tmp_path / "out.xlsx")
    assert "CO2 (t) 55 against 40" in text_of(tmp_path / "out.xlsx", "Details")


def test_a_policy_warns_that_it_may_give_up_a_hard_target():
    tables = book(
        "Project|Cost|Value|Brand / A|100|100|0 / B|100|1|5",
        "Criterion|Weight|Target / Value|99 / Brand|1|5",
        Uncertainty="Criterion|Distribution|SD / Value|normal|0.2",
    )
    free = xlportfolio.sdp(tables)
    assert free.target_probability["Brand"] == 0 and warned(free, "set Expected targets to at end")
    held = xlportfolio.sdp(tables, settings={"Expected targets": "at end"})
    assert (held.target_probability["Brand"], held.warnings) == (1, [])
    soft = xlportfolio.sdp(tables, settings={"Expected targets": "at end", "Targets": "soft"})
    assert warned(soft, "are soft, but this policy must meet them on average")


MANY_QUICK = (
    "Project|Cost|CO2|Payback / Solar|100|200|2 / LED|30|40|4 / Timers|30|40|4 / Seals|30|40|4 / "
    "Vans|90|60|9 / Boiler|90|70|10 / Roof|95|50|12 / Windows|95|50|14 / Battery|95|50|14"
)


@pytest.mark.parametrize("analysis", ["select", "dp"])
def test_a_plan_that_is_beaten_on_every_result_says_so_and_the_advice_works(analysis):
    solve = getattr(xlportfolio, analysis)
    result = solve(book(MANY_QUICK, PAYBACK), settings=REACH)
    assert chosen(result) == ["LED", "Timers", "Seals"]
    assert warned(result, "every criterion (CO2 200 against 120; Payback 2 against 4): Solar.")
    advised = "Criterion|Goal|Aggregate|Weight|Target / CO2|max|sum|1 / Payback|min|average|0|4"
    result = solve(book(MANY_QUICK, advised), settings=REACH)
    assert (chosen(result), result.warnings) == (["Solar"], [])


def test_that_warning_is_given_just_when_enumeration_finds_such_a_plan():
    told = 0
    for seed in range(60):
        rng, names = random.Random(seed), ("Gain", "Payback")
        rows = [(rng.choice((3, 3, 9)), rng.randint(1, 14)) for _ in range(8)]
        found = {
            "Projects": [
                {"Project": f"P{j}", "Cost": c, "Gain": c * rng.randint(1, c), "Payback": years}
                for j, (c, years) in enumerate(rows)
            ],
            "Criteria": [
                {"Criterion": "Gain", "Weight": 1},
                {"Criterion": "Payback", "Goal": "min", "Aggregate": "average", "Weight": 3},
            ],
            "Budget": [{"Period": "Y0", "Budget": 10}],
            "Settings": [{"Setting": "Scaling", "Value": "reach"}],
        }
        oracle, result = Oracle(found), xlportfolio.select(found)
        best, gains = oracle.plan_of(result), [0]
        for rival in filter(oracle.allowed, filter(None, oracle.plans())):
            leads = [
                oracle.direction(n) * (oracle.result(rival, n) - oracle.result(best, n))
                for n in names
            ]
            if min(leads) >= 0:
                gains.append(sum(v / oracle.offer[n] for v, n in zip(leads, names, strict=True)))
        said = warned(result, "Another plan is at least as good")
        assert said == (max(gains) > 0) or 0 < max(gains) < 0.005
        told += said
    assert told


def test_without_targets_the_chart_compares_averages_and_only_with_open_projects(tmp_path):
    projects = "Project|Cost|CO2|Payback / A|100|30|2 / B|100|10|6 / Wind|900|999|50"
    xlportfolio.select(book(projects, PAYBACK), settings=REACH, out=tmp_path / "out.xlsx")
    shown = text_of(tmp_path / "out.xlsx", "Dashboard")
    assert "CO2 0.75" in shown and "Payback (average, less is better) 0.5" in shown
    assert "Wind Out (over budget)" in text_of(tmp_path / "out.xlsx", "Plan")


def test_an_expected_target_out_of_reach_gets_a_value_that_works():
    def solve(target):
        tables = book(
            "Project|Cost|Value / A|60|100 / B|60|80",
            f"Criterion|Target / Value|{target}",
            Uncertainty="Criterion|Factor|Probability / Value|0.5|0.5 / Value|1|0.5",
        )
        return xlportfolio.sdp(tables, settings={"Expected targets": "at end"})

    assert solve(90).reasons[1].endswith("if you type 75 in Criteria!B2.")
    assert solve(75).status == "optimal"
