"""Grafting rendered sheets into a user's workbook.

Loading and saving a workbook with a library loses whatever the library does not know: cached
values, shapes, slicers, comments. So only the list of sheets, its links, the content types and
the stylesheet are edited here. A sheet that is replaced keeps its name, place and id, so that
the user's formulas and charts still point at it.
"""

import copy
import re
from collections.abc import Sequence
from xml.sax.saxutils import escape

from lxml import etree

from xlportfolio.report.sheet import Sheet
from xlportfolio.workbook.marks import MARK_NAME, Mark
from xlportfolio.workbook.ooxml.document import Document, Tab
from xlportfolio.workbook.ooxml.package import MAIN, RELATION, Element, Package
from xlportfolio.workbook.ooxml.styles import merge_conditional_formats, merge_styles
from xlportfolio.workbook.render.sheets import render

_OUR_NAMES = {MARK_NAME, "_xlnm.Print_Area", "_xlnm.Print_Titles", "_xlnm._FilterDatabase"}
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_SELECTED = re.compile(rb"""(<(?:\w+:)?sheetView\b[^>]*?)\stabSelected=["'](?:1|true)["']""")


def graft(target: Document, sheets: Sequence[tuple[Sheet, Mark | None]]) -> None:
    """Each sheet replaces the one of its name, or is added. One with no mark becomes the user's.

    If the first is a result, the workbook opens on it.
    """
    source = Document(render([sheet for sheet, _ in sheets]))
    formats, conditional = _merge_stylesheets(target, source)
    strings = list(source.package.xml("xl/sharedStrings.xml"))
    existing = target.tabs
    replaced = [existing[sheet.name] for sheet, _ in sheets if sheet.name in existing]
    _prepare_to_replace(target, replaced)
    for (sheet, mark), new in zip(sheets, source.tabs.values(), strict=True):
        content = source.package.xml(new.part)
        _make_self_contained(content, formats, strings)
        for rule in content.iter(f"{MAIN}cfRule"):
            rule.set("dxfId", conditional[int(rule.get("dxfId", "0"))])
        if tab := existing.get(sheet.name):
            _inherit(content, target.package.xml(tab.part))
            target.package.unlink(tab.part)
        else:
            tab = target.add_tab(sheet.name, target.package.free_name(new.part))
        target.package.put(tab.part, content, source.package.content_type(new.part))
        _copy_links(source.package, new.part, target.package, tab.part)
        _define_names(target, tab, source.local_names(new), mark)
    first, mark = sheets[0]
    _open_on(target, target.tabs[first.name], insist=mark is not None)


def _merge_stylesheets(target: Document, source: Document) -> tuple[list[str], list[str]]:
    ours, part = source.package.xml("xl/styles.xml"), target.package.linked(target.part, "styles")
    if part is None or part not in target.package:
        if part is None:
            part = target.package.free_name("xl/styles.xml")
            target.package.link(target.part, f"{RELATION}/styles", part)
        target.package.put(part, ours, source.package.content_type("xl/styles.xml"))
    theirs = target.package.xml(part)
    before = etree.tostring(theirs)
    formats = merge_styles(theirs, ours), merge_conditional_formats(theirs, ours)
    if etree.tostring(theirs) != before:
        target.package.put(part, theirs)
    return formats


def _prepare_to_replace(target: Document, replaced: list[Tab]) -> None:
    package = target.package
    if any(_FORMULA.search(package.read(tab.part)) for tab in replaced):
        # The calculation chain would list formulas that are gone. Excel builds a new one.
        chain = {link.id for link in package.links(target.part) if link.kind == "calcChain"}
        package.unlink(target.part, chain)
    if not replaced:
        return
    names = b"|".join(re.escape(escape(tab.name).encode()) for tab in replaced)
    mention = re.compile(rb"(?:" + names + rb")(?:'|&apos;)?!")
    texts = [
        package.read_filled(t.part)
        for t in target.tabs.values()
        if t not in replaced and t.part in package
    ]
    texts += [
        (entry.text or "").encode()
        for entry in target.root.iter(f"{MAIN}definedName")
        if entry.get("name") not in _OUR_NAMES
    ]
    if any(map(mention.search, texts)):
        # The saved values of the user's formulas are those of the earlier result.
        target.child("calcPr").set("fullCalcOnLoad", "1")


def _make_self_contained(sheet: Element, formats: list[str], strings: list[Element]) -> None:
    etree.strip_attributes(sheet, "tabSelected")
    for cell in sheet.iter(f"{MAIN}c"):
        cell.set("s", formats[int(cell.get("s", "0"))])
        if cell.get("t") == "s":
            text = cell[0]
            shared = strings[int(text.text or "")]
            cell.set("t", "inlineStr")
            text.tag, text.text = f"{MAIN}is", None
            text.extend([copy.deepcopy(piece) for piece in shared])


def _inherit(new: Element, old: Element) -> None:
    """Keep what ties the old sheet to the workbook: being selected, and its name in VBA."""
    for path, attribute in (
        (f"{MAIN}sheetViews/{MAIN}sheetView", "tabSelected"),
        (f"{MAIN}sheetPr", "codeName"),
    ):
        before, after = old.find(path), new.find(path)
        if before is not None and after is not None and (value := before.get(attribute)):
            after.set(attribute, value)


def _copy_links(source: Package, part: str, target: Package, as_part: str) -> None:
    for link in source.links(part):
        name = target.free_name(link.part)
        target.put(name, source.read(link.part), source.content_type(link.part))
        target.link(as_part, link.type, name, link.id)
        _copy_links(source, link.part, target, name)


def _define_names(target: Document, tab: Tab, rendered: list[Element], mark: Mark | None) -> None:
    names = [(dict(entry.attrib), entry.text) for entry in rendered]
    if mark:
        names.append(({"name": MARK_NAME, "hidden": "1"}, mark.formula))
    for entry in target.local_names(tab):
        if entry.get("name") in _OUR_NAMES:
            target.child("definedNames").remove(entry)
    for attributes, formula in names:
        entry = etree.SubElement(target.child("definedNames"), f"{MAIN}definedName", attributes)
        entry.set("localSheetId", str(tab.index))
        entry.text = formula


def _open_on(target: Document, tab: Tab, insist: bool) -> None:
    """No other sheet may stay selected: Excel would group the two, and type into both.

    A sheet says itself that it is selected, so to `insist` takes that one attribute out of it.
    """
    package = target.package
    others = (t.part for t in target.tabs.values() if t != tab and t.part in package)
    selected = {part: n for part in others if (n := len(_SELECTED.findall(_head(package, part))))}
    if selected and not insist:
        return
    for part, count in selected.items():
        package.put(part, _SELECTED.sub(rb"\1", package.read(part), count))
    target.child("sheets")[tab.index].attrib.pop("state", "")  # a hidden sheet cannot be shown
    views = target.child("bookViews")
    view = views[0] if len(views) else etree.SubElement(views, f"{MAIN}workbookView")
    view.set("activeTab", str(tab.index))


def _head(package: Package, part: str) -> bytes:
    """The start of a sheet, where its views are."""
    with package.open(part) as stream:
        return stream.read(2**16)


def standalone(sheets: Sequence[tuple[Sheet, Mark | None]]) -> bytes:
    """A workbook of just these sheets, with their marks."""
    document = Document(render([sheet for sheet, _ in sheets]))
    for (_, mark), tab in zip(sheets, document.tabs.values(), strict=True):
        _define_names(document, tab, document.local_names(tab), mark)
    return document.to_bytes()


def as_template(data: bytes) -> bytes:
    """An .xlsx as an .xltx, which Excel opens as a new, unsaved workbook."""
    document = Document(data)
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml"
    document.package.put(document.part, document.root, kind)
    return document.to_bytes()


def with_no_sheet_selected(data: bytes) -> bytes:
    """A workbook that opens on its first sheet now, and on the result after a run."""
    document = Document(data)
    for tab in document.tabs.values():
        document.package.put(
            tab.part, document.package.read(tab.part).replace(b' tabSelected="1"', b"")
        )
    return document.to_bytes()
