"""Input sheets that carry their own instructions, drop-downs and hints."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlportfolio.report.sheet import Cell, CellValue, Column, Entry, Sheet, width_for
from xlportfolio.tables.kinds import Choice, Number, Text, as_text
from xlportfolio.tables.names import split_unit, word_key
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.workbook import shared
from xlportfolio.workbook.layout import Extra, Layout
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.render.charts import quoted

BUTTON_ROW = 2
"""The row of the Start sheet that a macro-enabled workbook has its buttons in."""
_HEADER = 3
FIRST_ROW = _HEADER + 1
_GUIDED_ROWS = 5000
_SPARE_ROWS = 8
_LEAST_ROWS = 20
_TIPS = (
    "Type in the pale yellow cells of the sheets with orange tabs. Select a cell to see a hint.",
    "Dark blue headers are needed, and grey ones are optional. Add rows and columns freely.",
    "Results appear on sheets with blue tabs, which anyone can open without the add-in. Each run "
    "replaces them.",
    "Formulas are welcome in the inputs. Sheets of your own are left exactly as they are.",
)


@dataclass(frozen=True)
class Content:
    """What to put in one input sheet."""

    headers: list[str] = field(default_factory=list)
    rows: list[list[CellValue]] = field(default_factory=list)


def template_sheets(
    layout: Layout,
    contents: Mapping[Schema, Content],
    about: str = "",
    extras: Sequence[Extra] = (),
) -> list[Sheet]:
    """Start, each input sheet and Settings, in tab order. `about` is a notice on Start.

    Of the layout's extras, it has only these and the sheets that `contents` fills.
    """
    left_out = {s for extra in layout.extras if extra not in extras for s in extra.sheets}
    shown = [s for s in layout.sheets if s in contents or s not in left_out]
    inputs = [
        input_sheet(s, _with_headers(s, contents.get(s, Content()), layout, extras), layout)
        for s in shown
        if s is not shared.SETTINGS
    ]
    return [
        start_sheet(layout, about, shown),
        *inputs,
        settings_sheet(layout, contents.get(shared.SETTINGS, Content())),
    ]


def _with_headers(
    schema: Schema, content: Content, layout: Layout, extras: Sequence[Extra]
) -> Content:
    """The content's own headers, then the declared columns and those of `extras`."""
    given = content.headers or layout.blank_headers.get(schema, [])
    optional = {name for extra in layout.extras for name in extra.columns.get(schema, ())}
    asked = [name for extra in extras for name in extra.columns.get(schema, ())]
    declared = (c.name for c in schema.columns if c.name in asked or c.name not in optional)
    more = [
        name for name in dict.fromkeys([*declared, *asked]) if _key(name) not in map(_key, given)
    ]
    return Content([*given, *more, *[""] * layout.spare_columns.get(schema, 0)], content.rows)


def start_sheet(layout: Layout, about: str, shown: Collection[Schema]) -> Sheet:
    """What to do, in a workbook that has the `shown` sheets."""
    sheet = Sheet("Start", [8, 18, 92], tab="guide")
    row = sheet.heading(layout.title, layout.purpose)
    sheet.gap(BUTTON_ROW)
    if about:
        row = sheet.paragraphs(row, [about], "warning") + 1
    columns = [
        Column("Step"),
        Column("Where", style="row strong"),
        Column("What to do", style="row wrap"),
    ]
    steps = sheet.table(row, columns, [(i, *step) for i, step in enumerate(layout.steps, 1)])
    for line in range(steps.top + 1, steps.end):
        sheet.heights[line] = max(sheet.heights.get(line, 0), 18) + 6
    row = sheet.paragraphs(sheet.section(steps.end + 1, "Good to know"), _TIPS) + 1
    for glossary in (each for each in layout.glossaries if each.about in (None, *shown)):
        term, meaning = glossary.headers
        columns = [Column(term, span=2, style="row wrap"), Column(meaning, style="row wrap")]
        row = sheet.table(sheet.section(row, glossary.title), columns, glossary.rows).end + 1
    sheet.page = row - 1
    return sheet


def _hint(column: Field[Any]) -> str:
    default = "" if column.default is None else f" Blank means {column.kind.show(column.default)}."
    return column.help + default


def _entry(column: Field[Any], rows: range, position: int) -> Entry:
    choices: tuple[str, ...] | str | None = None
    if isinstance(column.kind, Choice):
        choices = column.kind.words
    elif column.names_from:
        choices = _names_in(column.names_from)
    return Entry(
        rows, position, column.name, _hint(column), choices, isinstance(column.kind, Choice)
    )


def _names_in(sheet: str) -> str:
    """A formula for a drop-down of the names in a sheet's first column."""
    first = f"{quoted(sheet) if ' ' in sheet else sheet}!$A${_HEADER + 2}"
    return f"=OFFSET({first},0,0,MAX(1,COUNTA({first}:$A${_GUIDED_ROWS})),1)"


def input_sheet(
    schema: Schema, content: Content, layout: Layout = PORTFOLIO, about: str | None = None
) -> Sheet:
    """The sheet for one table, with its help, hints, drop-downs and spare rows.

    With `about`, the sheet is for a workbook that is no template. It then has that text as its
    help, and no drop-downs that rely on other sheets.
    """
    linked = about is None
    offered = {word_key(column.name): column for column in schema.columns}
    headers = content.headers
    length = max(len(content.rows) + _SPARE_ROWS, _LEAST_ROWS)
    columns = [
        [row[i] if i < len(row) else None for row in content.rows]
        + [None] * (length - len(content.rows))
        for i in range(len(headers))
    ]
    offered |= {word_key(column.name): column for column in schema.recognised}
    fields = [offered.get(_key(header)) for header in headers]
    widths = [
        _width(h, f, values, layout) for h, f, values in zip(headers, fields, columns, strict=True)
    ]
    sheet = Sheet(schema.name, widths, tab="input", freeze=(_HEADER + 1, 1))
    optional = "" if schema in layout.needed else "Optional. "
    usual = f"{optional}{schema.help} {layout.more_help.get(schema, '')}".strip()
    sheet.heading(schema.name, about or usual)
    for i, (header, column, values) in enumerate(zip(headers, fields, columns, strict=True)):
        needed = column in schema.needed
        numbers = [v for v in values if isinstance(v, int | float)]
        numeric = bool(numbers) or (column is not None and isinstance(column.kind, Number))
        flush_right = (
            "General" if numeric and not (column and isinstance(column.kind, Text)) else None
        )
        sheet.put(_HEADER, i, Cell(header, "header" if needed else "header optional", flush_right))
        look = layout.formats.get(column) if column else None
        look = look or (_number_format(numbers) if flush_right else None)
        for row, value in enumerate(values, _HEADER + 1):
            style = (
                "input number"
                if flush_right
                else "input wrap"
                if len(as_text(value)) > 40
                else "input"
            )
            sheet.put(row, i, Cell(value, style, look))
        if column and (linked or not column.names_from):
            sheet.entries.append(
                _entry(column, range(_HEADER + 1, max(_GUIDED_ROWS, length + _HEADER + 1)), i)
            )
        elif not header:
            names = _names_in("Criteria") if schema is sheets.PROJECTS else None
            sheet.entries.append(
                Entry(
                    range(_HEADER, _HEADER + 1),
                    i,
                    "Spare column",
                    schema.other_columns or "",
                    names,
                )
            )
    return sheet


def _key(header: str) -> str:
    return word_key(split_unit(header)[0])


def _number_format(numbers: Sequence[float]) -> str:
    """Thousands separators for large amounts; otherwise whatever is typed shows as it is."""
    if max(map(abs, numbers), default=0) >= 10_000:
        return "#,##0_)" if all(float(n).is_integer() for n in numbers) else "#,##0.00_)"
    return "General_)"


def _width(
    header: str, column: Field[Any] | None, values: Sequence[CellValue], layout: Layout
) -> float:
    texts = (v if isinstance(v, str) else f"{v:,.2f}" for v in values if v is not None)
    least = layout.widths.get(column, 20 if isinstance(column.kind, Text) else 11) if column else 11
    return width_for([header + "  ", *texts], least, most=50)


def settings_sheet(layout: Layout, content: Content) -> Sheet:
    """A row for every setting. `content` has (name, value) rows, which override the presets."""
    given: dict[str, CellValue] = {word_key(s.name): word for s, word in layout.presets.items()}
    given |= {word_key(str(row[0])): row[1] for row in content.rows}
    given[word_key(shared.FORMAT_VERSION.name)] = shared.FORMAT
    sheet = Sheet(
        "Settings",
        [width_for((s.name + " " for s in layout.settings), 18), 16, 14, 90],
        tab="input",
    )
    optional = "" if shared.SETTINGS in layout.needed else "Optional. "
    top = sheet.heading("Settings", optional + shared.SETTINGS.help)
    rows: list[list[CellValue | Cell]] = []
    for row, setting in enumerate(layout.settings, top + 1):
        share = isinstance(setting.kind, Number) and setting.kind.share
        style = "row muted" if setting is shared.FORMAT_VERSION else "input"
        value = Cell(given.get(word_key(setting.name)), style, "0.0#%" if share else None)
        default = "" if setting.default is None else setting.kind.show(setting.default)
        rows.append([setting.name, value, default, setting.help])
        sheet.entries.append(_entry(setting, range(row, row + 1), 1))
        sheet.heights[row] = 20
    columns = [
        Column("Setting", style="row strong"),
        Column("Value"),
        Column("Default", style="row muted"),
    ]
    sheet.table(top, [*columns, Column("Meaning", style="row wrap muted")], rows)
    return sheet
