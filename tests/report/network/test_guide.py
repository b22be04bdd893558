"""The guide's walk through uncertain futures goes as it says."""

import xlportfolio
from docs import make
from tests.support.books import row_starting, rows_of


def test_the_guide_has_the_examples_futures_and_its_results(tmp_path):
    text = " ".join((make.FOLDER / "guide/network.md").read_text(encoding="utf-8").split())
    path = xlportfolio.new(tmp_path / "drinks.xlsx", example="drinks")
    typed = rows_of(path, "Scenarios")
    _, *futures = make.guide_table("network.md", "Scenario")
    assert [[cell for cell in row if cell is not None] for row in futures] == typed[-4:]

    xlportfolio.network(path, settings={"Design": "each"}, out=path)
    _, _, falls, _, grows = row_starting(path, "Comparison", "Sites open")
    assert f"{falls} sites if demand falls, and {grows} if it grows" in text

    result = xlportfolio.network(path, settings={"Show": "Demand falls"}, out=path)
    assert f"of {len(result.open)} sites" in text
    assert f"€{row_starting(path, 'Regret', 'Demand falls')[4]:,.0f} more" in text
    assert f"flexibility is {row_starting(path, 'Regret', 'On average')[5]:.1%}" in text
    assert '"Demand falls" comes first' in str(rows_of(path, "Flows")[1])
