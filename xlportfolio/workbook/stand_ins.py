"""Small tables that stand in for sheets, so that a bare list of projects can be solved."""

from collections.abc import Sequence
from dataclasses import replace

from xlportfolio.tables.cells import Book, Grid, Value
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.reader import has_header, sheet_names
from xlportfolio.wording import listing
from xlportfolio.workbook import sheets


def with_stand_ins(
    book: Book, budgets: Sequence[Value], maximize: Sequence[str], minimize: Sequence[str]
) -> tuple[Book, list[str]]:
    """The book with a Budget and a Criteria sheet made from these, and what was made, in words."""
    grids, said = [], []
    if budgets:
        periods = [(f"Period {t}", amount) for t, amount in enumerate(budgets, 1)]
        given = [f"--budget {as_text(amount)}".strip() for amount in budgets]
        grids.append((sheets.BUDGETS, _grid("Budget", ("Period", "Budget"), periods, given)))
        said.append(f"Budget = {listing(map(as_text, budgets))}")
    if maximize or minimize:
        goals = [*((name, "max") for name in maximize), *((name, "min") for name in minimize)]
        given = [f"--{goal}imize {name}".strip() for name, goal in goals]
        grids.append((sheets.CRITERIA, _grid("Criteria", ("Criterion", "Goal"), goals, given)))
        said.append(f"Criteria = {listing(f'{goal} {name}' for name, goal in goals)}")
    for schema, _ in grids:
        if sheet_names(book, schema):
            raise InputError(
                f"There is a {schema.name} sheet already. Change it there, and leave out the "
                "option that stands in for it."
            )
    if not grids:
        return book, []
    return with_project_list(book).changed(grid for _, grid in grids), said


def _grid(
    name: str, header: Sequence[str], rows: Sequence[Sequence[Value]], options: list[str]
) -> Grid:
    """Messages about a row cite the option that it came from."""
    return replace(Grid.of(name, [header, *rows]), origins=dict(enumerate(options, 2)))


def with_project_list(book: Book) -> Book:
    """If no sheet is called Projects, the first one that has its header serves."""
    if not sheet_names(book, sheets.PROJECTS):
        for name in book.names:
            if has_header(book, name, sheets.PROJECTS):
                return book.also_called(name, sheets.PROJECTS.name)
    return book
