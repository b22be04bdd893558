"""The case of Kellner and Utz (2019), from Table 2 as printed."""

import numpy as np
import pytest

import xlportfolio
from tests.support.suppliers.books import paper_book


def test_the_papers_figures():
    result = xlportfolio.suppliers(paper_book())
    table = result.to_frame()
    assert (result.status, result.notes, result.proven) == ("optimal", [], 1)
    sets = {tuple(sorted(p.shares)) for p in result.portfolios}
    assert sets == {("S4", "S5"), ("S5", "S6"), ("S5", "S7")}
    assert round(table.cost.min()) == 13_430_693
    assert round(table.sustainability.max(), 4) == 0.6998
    assert (round(table.risk.min(), 4), round(table.risk.max(), 4)) == (0.0351, 0.0602)

    # Tables 4 and 5 come from the unrounded data.
    assert table.cost.max() == pytest.approx(13_849_388, rel=1e-4)
    assert table.sustainability.min() == pytest.approx(0.4909, abs=1e-4)
    assert (table.service.min(), table.service.max()) == pytest.approx((0.9, 0.96), abs=1e-3)
    most = [each.max_share for each in result.suppliers]
    assert most == pytest.approx([0, 0, 0, 0.7817, 0.7720, 0.5146, 0.6503, 0], abs=0.004)
    assert result.suppliers[4].min_share == pytest.approx(0.2183, abs=0.001)
    assert result.suppliers[4].included == 1

    chosen = table.loc[(table.S7 - 0.508).abs().idxmin()]
    assert pytest.approx((0.492, 0.508), abs=5e-4) == (chosen.S5, chosen.S7)
    assert chosen.cost == pytest.approx(13_746_800, abs=200)
    assert (round(chosen.sustainability, 3), round(chosen.risk, 4)) == (0.662, 0.0472)
    assert chosen.service == pytest.approx(0.9175, abs=1e-4)

    points = np.column_stack([table.cost, -table.sustainability, table.risk])
    assert (points[:, None] <= points).all(axis=2).sum() == len(points), "dominated or repeated"


def test_the_command(run, tmp_path):
    path = tmp_path / "case.xlsx"
    assert run("new", path, "--example", "suppliers").status == 0
    assert "No problems found in 8 suppliers" in run("check", path).out
    done = run("suppliers", path, "--json", "--set", "Grid=5")
    assert (done.status, done.json["status"]) == (0, "optimal")
    assert list(done.json["portfolios"][0]) == [
        "cost",
        "sustainability",
        "risk",
        "service",
        "shares",
        "orders",
    ]
    # The cheapest mix has just enough of S5 for a service of 90%.
    assert done.json["portfolios"][0]["shares"] == pytest.approx({"S4": 79 / 101, "S5": 22 / 101})

    done = run(
        "suppliers", path, "--json", "--set", "Budget=13000000", "--html", tmp_path / "p.html"
    )
    assert (done.status, done.json["status"], done.json["portfolios"]) == (1, "infeasible", [])
    assert "raise Budget to 13,430,693.07" in " ".join(done.json["reasons"])
    assert not (tmp_path / "p.html").exists()
