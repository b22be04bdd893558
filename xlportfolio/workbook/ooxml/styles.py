"""Adding our cell formats to a workbook's stylesheet, without moving any of its own."""

import copy
from collections.abc import Hashable, Sequence

from lxml import etree

from xlportfolio.workbook.ooxml.package import MAIN, Element

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs")
_FIRST_CUSTOM_FORMAT = 164


def merge_styles(target: Element, source: Element) -> list[str]:
    """Return the target's index for each of the source's formats. None is added twice."""
    formats = _number_formats(target, source)
    indices = {
        attribute: _add_all(target, tag, list(child(source, tag, _ORDER)))
        for attribute, tag in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders"))
    }
    has_named_styles = target.find(f"{MAIN}cellStyleXfs/*") is not None
    cell_formats = [copy.deepcopy(xf) for xf in child(source, "cellXfs", _ORDER)]
    for xf in cell_formats:
        for attribute, index in indices.items():
            xf.set(attribute, index[int(xf.get(attribute, "0"))])
        number = xf.get("numFmtId", "0")
        xf.set("numFmtId", formats.get(number, number))
        if not has_named_styles:
            etree.strip_attributes(xf, "xfId")
    return _add_all(target, "cellXfs", cell_formats)


def merge_conditional_formats(target: Element, source: Element) -> list[str]:
    """As `merge_styles`, for the formats that conditions apply."""
    ours = source.findall(f"{MAIN}dxfs/{MAIN}dxf")
    return _add_all(target, "dxfs", ours) if ours else []


def child(parent: Element, tag: str, order: Sequence[str]) -> Element:
    """Find a child, or make it in its place. `order` names the children up to that one."""
    found = parent.find(MAIN + tag)
    if found is None:
        earlier = {MAIN + name for name in order[: order.index(tag)]}
        place = max((i + 1 for i, other in enumerate(parent) if other.tag in earlier), default=0)
        found = etree.SubElement(parent, MAIN + tag)
        parent.insert(place, found)
    return found


def _shape(element: Element) -> Hashable:
    return element.tag, tuple(sorted(element.attrib.items())), tuple(map(_shape, element))


def _add_all(target: Element, tag: str, items: list[Element]) -> list[str]:
    container = child(target, tag, _ORDER)
    shapes = [_shape(item) for item in container.iterchildren("*")]
    index = {shape: i for i, shape in reversed(list(enumerate(shapes)))}
    size = len(shapes)
    for item in items:
        if _shape(item) not in index:
            container.append(copy.deepcopy(item))
            index[_shape(item)], size = size, size + 1
            container.set("count", str(size))
    return [str(index[_shape(item)]) for item in items]


def _number_formats(target: Element, source: Element) -> dict[str, str]:
    # Conditional formats number theirs from the same range.
    used = [int(entry.get("numFmtId", "0")) for entry in target.iter(f"{MAIN}numFmt")]
    free = max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1
    known = {
        e.get("formatCode"): e.get("numFmtId", "0")
        for e in target.iterfind(f"{MAIN}numFmts/{MAIN}numFmt")
    }
    moved = {}
    for entry in source.iterfind(f"{MAIN}numFmts/{MAIN}numFmt"):
        code = entry.get("formatCode", "")
        if code not in known:
            known[code], free = str(free), free + 1
            container = child(target, "numFmts", _ORDER)
            etree.SubElement(container, f"{MAIN}numFmt", numFmtId=known[code], formatCode=code)
            container.set("count", str(len(list(container.iterchildren("*")))))
        moved[entry.get("numFmtId", "")] = known[code]
    return moved
