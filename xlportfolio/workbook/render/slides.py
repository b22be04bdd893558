"""Slides, from the same sheets as the workbook.

python-pptx has no combined charts, so each chart is the one that XlsxWriter draws for the workbook,
put in the place of an empty one. Its figures go with it, so PowerPoint can edit it.
"""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pptx import Presentation
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.util import Pt

from xlportfolio.report import styles
from xlportfolio.report.formats import as_shown
from xlportfolio.report.sheet import (
    LETTERING,
    Block,
    Cell,
    Chart,
    Exhibit,
    Plot,
    Sheet,
    Tile,
    Topic,
)
from xlportfolio.wording import clipped
from xlportfolio.workbook.ooxml.package import Package
from xlportfolio.workbook.render.sheets import render

_WIDTH, _HEIGHT, _MARGIN = 960, 540, 40
_INNER = _WIDTH - 2 * _MARGIN
"""All lengths are in points."""
_TITLE_ONLY = 5
_MOST_ROWS, _MOST_CHARTS, _TILES_ACROSS = 11, 6, 5
_SMALLEST, _LONGEST_WORD = 8, 20
"""A table's least font size, and the most characters that it keeps on one line."""
_C = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def slides(sheets: Sequence[Sheet], warnings: Sequence[str], footer: str) -> bytes:
    """The bytes of a .pptx file: the first sheet's lead and tiles, and then the exhibits."""
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Pt(_WIDTH), Pt(_HEIGHT)
    about = deck.core_properties
    about.author = about.last_modified_by = "xlportfolio"
    about.title, about.comments = _clean(_title(sheets[0]))[:200], ""
    _summary(_slide(deck, _title(sheets[0]), footer), sheets[0], warnings)
    shown = [(sheet, exhibit) for sheet in sheets for exhibit in sheet.exhibits]
    if not shown:
        shown = [(sheets[0], Exhibit(Topic.OTHER, c)) for c in sheets[0].charts[:_MOST_CHARTS]]
    for sheet, (_, item, title, remark) in sorted(shown, key=lambda each: each[1].topic):
        slide = _slide(deck, title or ("" if isinstance(item, Block) else item.title), footer)
        if isinstance(item, Block) and item.height > _MOST_ROWS:
            remark += f" {item.height - _MOST_ROWS:,} more rows are in the workbook."
        top = 116 if remark else 84
        if remark:
            _text(
                slide, (_MARGIN, 70, _INNER, 42), [(clipped(remark.strip(), 280), 14, styles.GREY)]
            )
        if isinstance(item, Block):
            _table(slide, sheet, item.first(_MOST_ROWS), top)
        else:
            _chart(slide, sheet, item, top)
    output = io.BytesIO()
    deck.save(output)
    return output.getvalue()


def _title(sheet: Sheet) -> str:
    return str(sheet.cells[0, 0].value)


def _clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def _colour(code: object) -> Any:
    colours: Any = RGBColor
    return colours.from_string(str(code).lstrip("#"))


def _write(
    frame: Any, lines: Sequence[tuple[str, int, object]], bold: bool, align: PP_ALIGN
) -> None:
    frame.word_wrap = True
    for i, (text, size, colour) in enumerate(lines):
        paragraph = frame.add_paragraph() if i else frame.paragraphs[0]
        paragraph.alignment, run = align, paragraph.add_run()
        run.text, font = _clean(text), run.font
        font.name, font.size, font.bold, font.color.rgb = "Calibri", Pt(size), bold, _colour(colour)
        paragraph.font.size = Pt(size)


def _text(
    slide: Any,
    box: tuple[float, float, float, float],
    lines: Sequence[tuple[str, int, object]],
    align: PP_ALIGN = PP_ALIGN.LEFT,
) -> Any:
    shape = slide.shapes.add_textbox(*map(Pt, box))
    _write(shape.text_frame, lines, False, align)
    return shape


def _slide(deck: Any, title: str, footer: str) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    heading = slide.shapes.title
    heading.left, heading.top, heading.width, heading.height = map(Pt, (_MARGIN, 22, _INNER, 54))
    _write(heading.text_frame, [(clipped(title, 72), 26, styles.NAVY)], True, PP_ALIGN.LEFT)
    _text(slide, (_MARGIN, 508, _INNER, 22), [(f"{len(deck.slides)}   {footer}", 10, styles.GREY)])
    return slide


def _summary(slide: Any, sheet: Sheet, warnings: Sequence[str]) -> None:
    subtitle = sheet.cells.get((1, 0), Cell("")).value
    lead = clipped(sheet.lead or str(subtitle), 520)
    _text(slide, (_MARGIN, 80, _INNER, 100), [(lead, 22 if len(lead) < 240 else 16, styles.INK)])
    across = min(len(sheet.tiles), _TILES_ACROSS)
    for i, tile in enumerate(sheet.tiles[: 2 * across]):
        width = _INNER / across
        _tile(
            slide, tile, (_MARGIN + i % across * width + 3, 195 + i // across * 102, width - 6, 96)
        )
    lines = [(f"Warning: {clipped(text, 260)}", 12, styles.ORANGE) for text in warnings[:3]]
    if warnings[3:]:
        lines.append((f"{len(warnings) - 3} more are in the workbook.", 12, styles.ORANGE))
    if lines:
        _text(slide, (_MARGIN, 400 if sheet.tiles else 200, _INNER, 100), lines)


def _tile(slide: Any, tile: Tile, box: tuple[float, float, float, float]) -> None:
    label, cell, note = tile
    value, colour = as_shown(cell.value, cell.format), styles.STYLES[cell.style]["font_color"]
    lines = [(label, 12, styles.GREY), (value, 24 if len(value) < 14 else 17, colour)]
    shape = _text(slide, box, [*lines, (note, 11, styles.GREY)], PP_ALIGN.CENTER)
    shape.text_frame.auto_size = MSO_AUTO_SIZE.NONE
    shape.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE
    shape.text_frame.paragraphs[1].runs[0].font.bold = True
    shape.fill.solid()
    shape.fill.fore_color.rgb = _colour(styles.PANEL)


def _table(slide: Any, sheet: Sheet, block: Block, top: float) -> None:
    rows = [[sheet.cells[r, c] for c in block.columns] for r in range(block.top, block.end)]
    texts = [[clipped(as_shown(cell.value, cell.format), 170) for cell in row] for row in rows]
    wants = [min(max(map(len, column)) + 3, 80) for column in zip(*texts, strict=True)]
    size = 14 if sum(wants) < 110 or len(rows) < 7 else 12 if len(rows) < 10 else 10
    words = [max(map(len, " ".join(c).split()), default=1) for c in zip(*texts, strict=True)]
    while size > _SMALLEST and sum(_word_widths(words, size)) > _INNER:
        size -= 1
    box = map(Pt, (_MARGIN, top, _INNER, 30 * len(rows)))
    table = slide.shapes.add_table(len(rows), len(wants), *box).table
    for column, width in zip(table.columns, _widths(wants, _word_widths(words, size)), strict=True):
        column.width = Pt(width)
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            style, place = styles.STYLES[cell.style], table.cell(r, c)
            align = PP_ALIGN.RIGHT if cell.format else PP_ALIGN.LEFT
            line = (texts[r][c], size, style["font_color"])
            _write(place.text_frame, [line], bool(style.get("bold")), align)
            place.vertical_anchor = MSO_ANCHOR.MIDDLE
            place.margin_top = place.margin_bottom = Pt(1)
            place.fill.solid()
            plain = styles.WHITE if r % 2 else styles.PANEL
            place.fill.fore_color.rgb = _colour(style.get("bg_color", plain))


def _word_widths(lengths: Sequence[int], size: int) -> list[float]:
    """The widths of columns in which words or numbers of so many characters do not break."""
    return [min(length, _LONGEST_WORD) * 0.66 * size + 15 for length in lengths]


def _widths(wants: Sequence[int], least: Sequence[float]) -> list[float]:
    """Share a slide's width in proportion to `wants`, but give each column its `least`."""
    shares = [_INNER * want / sum(wants) for want in wants]
    spare = [max(share - need, 0.0) for share, need in zip(shares, least, strict=True)]
    if (left := _INNER - sum(least)) <= 0:
        return [_INNER * need / sum(least) for need in least]
    return [need + left * more / sum(spare) for need, more in zip(least, spare, strict=True)]


def _chart(slide: Any, sheet: Sheet, chart: Chart | Plot, top: float) -> None:
    data, empty = render([_figures_of(sheet, chart)]), CategoryChartData()  # type: ignore[no-untyped-call]
    empty.categories = [""]
    box = map(Pt, (_MARGIN, top, _INNER, 500 - top))
    frame = slide.shapes.add_chart(XL_CHART_TYPE.COLUMN_CLUSTERED, *box, empty)
    frame.element.find(".//{*}cNvPr").set("descr", _clean(chart.description))
    ours: Any = parse_xml(Package(data).read("xl/charts/chart1.xml"))
    for needless in (ours.find(f"{_C}printSettings"), ours.find(f"{_C}chart/{_C}title")):
        needless.getparent().remove(needless)
    ours.find(f"{_C}chart/{_C}autoTitleDeleted").set("val", "1")
    for font in ours.iterfind(".//*[@sz]"):
        font.set("sz", str(int(font.get("sz")) + (100 if int(font.get("sz")) < 900 else 300)))
    if isinstance(chart, Plot) and chart.canvas:
        _keep_shape(ours, chart.canvas[2:], 500 - top)
    frame.chart.element[:] = [*ours, frame.chart.element.find(f"{_C}externalData")]
    frame.chart.part.chart_workbook.update_from_xlsx_blob(data)


def _keep_shape(chart: Any, canvas: tuple[float, float], height: float) -> None:
    """Enlarge a drawing and its lettering alike, and stand its legend beside it."""
    zoom = min((height - 8) / canvas[1], 0.75 * _INNER / canvas[0])
    width = canvas[0] * zoom / _INNER
    shares = {"x": 0.4 - width / 2, "y": 4 / height, "w": width, "h": canvas[1] * zoom / height}
    for key, share in shares.items():
        chart.find(f".//{_C}plotArea/{_C}layout/{_C}manualLayout/{_C}{key}").set("val", str(share))
    for font in chart.iterfind(f".//{_C}dLbls//*[@sz]"):
        font.set("sz", str(int(LETTERING * zoom * 10) * 10))
    for position in chart.iter(f"{_C}legendPos"):
        position.set("val", "r")


def _figures_of(sheet: Sheet, chart: Chart | Plot) -> Sheet:
    """A sheet with only what the chart shows, so that no other figures travel with the slides.

    The first series of a plot is as long as any, since LibreOffice cuts the others to its length.
    """
    own = Sheet("Figures", [])
    blocks = [dots.data for dots in chart.series] if isinstance(chart, Plot) else [chart.data]
    height = max(block.height for block in blocks)

    def copied(block: Block, used: set[int]) -> Block:
        columns, rows = [0] * len(block.columns), block.height if own.widths else height
        for position in sorted(used):
            columns[position] = len(own.widths)
            own.widths.append(14.0)
            for r in range(rows + 1):
                cell = sheet.cells.get((block.top + r, block.columns[position]), Cell())
                blank = r > block.height or (cell.value == "#N/A" and cell.formula)
                own.cells[r, columns[position]] = Cell(
                    None if blank else cell.value, format=cell.format
                )
        return Block(0, rows, tuple(columns))

    area = (height + 2, 0, 40, 8)
    if isinstance(chart, Plot):
        series = (
            replace(d, data=copied(d.data, {d.x, d.y, d.x if d.labels is None else d.labels}))
            for d in chart.series
            if d.data.height
        )
        own.charts.append(replace(chart, series=tuple(series), area=area))
    else:
        used = {
            0,
            *(s.column for s in chart.series),
            *(s.notes[0] for s in chart.series if s.notes),
        }
        own.charts.append(replace(chart, data=copied(chart.data, used), area=area))
    return own
