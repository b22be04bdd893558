"""Spelling out what XlsxWriter leaves to a default.

Its charts rely on the defaults of Excel 2007. In a workbook that a later program saved, an
element that is left out can mean the opposite, and labels then show every field at once.
"""

from lxml import etree

from xlportfolio.workbook.ooxml.package import Element, Package

_C = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_A = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
JOINER = "\u2060"
"""Keeps XlsxWriter from taking a label for a formula, and is taken out again here."""
_AXIS = (
    "axId scaling delete=0 axPos majorGridlines minorGridlines title numFmt majorTickMark "
    "minorTickMark=none"
)
_CHILDREN = {
    "chartSpace": "date1904 lang roundedCorners=0",
    "chart": "title autoTitleDeleted=0 plotArea legend plotVisOnly dispBlanksAs=gap",
    "title": "tx layout overlay=0",
    "legend": "legendPos legendEntry layout overlay=0",
    "barChart": "barDir grouping varyColors=0",
    "lineChart": "grouping varyColors=0",
    "areaChart": "grouping varyColors=0",
    "scatterChart": "scatterStyle varyColors=0",
    "scatterChart/ser": "idx order tx spPr marker dPt dLbls trendline errBars xVal yVal smooth=0",
    "dLbl": "idx layout tx numFmt spPr txPr dLblPos showLegendKey=0 showVal showCatName=0 "
    "showSerName=0 showPercent=0 showBubbleSize=0",
    "barChart/ser": "idx order tx spPr invertIfNegative=0",
    "lineChart/ser": "idx order tx spPr marker dPt dLbls trendline errBars cat val smooth=0",
    "dLbls": "dLbl numFmt spPr txPr dLblPos showLegendKey=0 showVal showCatName=0 showSerName=0 "
    "showPercent=0 showBubbleSize=0",
    "catAx": _AXIS,
    "valAx": _AXIS,
}
"""Each element's first children in the schema's order, with the value of those to be added."""


def with_explicit_charts(data: bytes) -> bytes:
    """The workbook with its charts' defaults written out, and each `JOINER` removed."""
    package = Package(data)
    for part in package.parts("xl/charts/chart"):
        root = package.xml(part)
        for text in root.iter(_A + "t", _C + "v"):
            text.text = (text.text or "").replace(JOINER, "")
        for path, children in _CHILDREN.items():
            pattern = ".//" + "/".join(_C + tag for tag in path.split("/"))
            for parent in [root] if path == "chartSpace" else root.findall(pattern):
                _complete(parent, children)
        package.put(part, root)
    return package.to_bytes()


def _complete(parent: Element, children: str) -> None:
    place = 0
    for tag, _, value in (child.partition("=") for child in children.split()):
        if tag == "idx" and parent.find(_C + "delete") is not None:
            return  # a label that is left out has nothing to spell out
        if present := parent.findall(_C + tag):
            place = parent.index(present[-1]) + 1
        elif value:
            parent.insert(place, etree.SubElement(parent, _C + tag, val=value))
            place += 1
