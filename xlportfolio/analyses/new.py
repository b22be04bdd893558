"""`new`: a workbook to start from."""

from collections.abc import Callable, Sequence
from pathlib import Path

from xlportfolio.analyses.output import check_new_name
from xlportfolio.analyses.setup import with_extras
from xlportfolio.report.sheet import Sheet
from xlportfolio.tables.cells import Book
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.names import suggestion, tidy
from xlportfolio.workbook import create
from xlportfolio.workbook.files.save import Saved, save
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.layouts import LAYOUTS, extras_named
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.portfolio.matrices import with_matrices
from xlportfolio.workbook.portfolio.pairs import with_pairs


def new_workbook(
    path: Path,
    example: str | None,
    projects: Book | None,
    criteria: Sequence[str],
    pairs: bool,
    people: Sequence[str],
    template: str,
    matrix: bool,
    with_buttons: Callable[[list[Sheet], Layout], bytes],
    add: Sequence[str] = (),
) -> tuple[Saved, list[str]]:
    """Write the file, and return it with a line for each guess made about `projects`.

    `with_buttons` makes an .xlsm of the sheets; it is passed in since `excel` is a layer above.
    Raises InputError if the file exists or the options contradict each other.
    """
    pairs = pairs or matrix
    with_macros = path.suffix.lower() == ".xlsm"
    check_new_name(path, ".xlsm" if with_macros else ".xlsx")
    if path.exists():
        raise InputError(f"{path} exists already. Choose another name, or delete it first.")
    criteria = list(dict.fromkeys(filter(None, map(tidy, criteria))))
    if example and (projects or criteria):
        raise InputError(
            "An example brings its own projects and criteria. Ask for one or the other."
        )
    layout = _layout_for(template, example)
    extras = extras_named(add, layout)
    if layout is not PORTFOLIO and (projects or criteria or pairs or people):
        raise InputError(
            f"A {layout.name} workbook has no projects, criteria or pairs to start from."
        )
    guesses: list[str] = []
    if example:
        sheets = create.example_sheets(example)
    elif projects:
        sheets, guesses = create.sheets_from_list(projects, criteria, extras)
    elif criteria or not (pairs or people):
        sheets = create.blank_sheets(criteria, layout, extras)
    else:
        raise InputError("Pairs are made of criteria, so name the criteria too.")
    data = with_buttons(sheets, layout) if with_macros else create.workbook_file(sheets)
    if example and extras:
        data, _ = with_extras(data, path.name, extras)
    guesses += [extra.next_step for extra in extras]
    if matrix:
        data, _ = with_matrices(data, path.name, people)
    elif pairs or people:
        data, _ = with_pairs(data, path.name, people)
    return save(data, path, None), guesses


def _layout_for(template: str, example: str | None) -> Layout:
    """The kind of workbook. An example decides it, unless another kind was asked for."""
    if template not in LAYOUTS:
        raise InputError(f'There is no template "{template}". {suggestion(template, LAYOUTS)}')
    layout = create.example_layout(example) if example else LAYOUTS[template]
    if template not in (PORTFOLIO.name, layout.name):
        raise InputError(
            f"The example {example} is not a {template} workbook. Ask for one of them."
        )
    return layout
