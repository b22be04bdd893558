"""A search that runs out of patience says so, and is as near the best as it claims."""

import pytest

import xlportfolio
from tests.support.books import row_starting, small_book
from tests.support.large_books import large_book


@pytest.mark.parametrize("seed", range(3))
def test_it_stops_within_a_thousandth_of_the_best(seed):
    book, settings = large_book(40, 3, seed), {"Time limit": 3600}
    best = xlportfolio.select(book, settings=settings)
    hasty = xlportfolio.select(book, settings=settings | {"Patience": 1e-9})
    assert (best.status, hasty.warnings) == ("optimal", best.warnings)
    assert hasty.objective * (1 + hasty.gap) >= best.objective - 1e-12
    assert hasty.gap <= 1e-3
    assert (hasty.status == "feasible") == any("Patience setting" in n for n in hasty.notes)


def test_a_long_proof_is_given_up():
    result = xlportfolio.select(
        large_book(300, 5, 1), settings={"Patience": 1e-9, "Time limit": 3600}
    )
    assert (result.status, 0 < result.gap <= 1e-3) == ("feasible", True)
    assert any("stopped at the Patience setting" in note for note in result.notes)


def test_templates_set_it_and_no_time_is_refused(tmp_path):
    assert row_starting(xlportfolio.new(tmp_path / "new.xlsx"), "Settings", "Patience")[1] == 2
    with pytest.raises(xlportfolio.InputError, match="Patience"):
        xlportfolio.select(small_book(), settings={"Patience": 0})
