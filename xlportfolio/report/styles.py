"""The look of every sheet. Blue and orange stay apart for colour-blind readers (Okabe and Ito)."""

NAVY = "#1F3552"
BLUE = "#0072B2"
PALE_BLUE = "#CFE4F2"
ORANGE = "#D55E00"
PALE_ORANGE = "#FDEBDD"
INK = "#22272E"
GREY = "#5F6B7A"
PALE_GREY = "#C3CAD3"
RULE = "#DDE2E8"
PANEL = "#F1F4F8"
INPUT = "#FFFBEA"
AMBER = "#E69F00"
WHITE = "#FFFFFF"
SKY = "#56B4E9"
GREEN = "#009E73"
PALE_GREEN = "#BFE7DC"
RED = "#C8372D"
PALE_RED = "#F3CBC8"
PURPLE = "#CC79A7"
YELLOW = "#F0E442"
GROUPS = (SKY, GREEN, AMBER, PURPLE, YELLOW, BLUE, GREY)
"""For the parts of a whole."""

TABS = {"guide": GREY, "input": AMBER, "result": BLUE, "problem": ORANGE}

Style = dict[str, str | int | bool]

_TEXT: Style = {"font_name": "Calibri", "font_size": 11, "font_color": INK, "valign": "vcenter"}
_WRAP: Style = {"text_wrap": True}
_ROW: Style = {**_TEXT, "bottom": 1, "bottom_color": RULE}
_HEADER: Style = {**_TEXT, **_WRAP, "bold": True, "font_color": WHITE, "bg_color": NAVY}
_INPUT: Style = {**_TEXT, "bg_color": INPUT, "border": 1, "border_color": RULE, "indent": 1}
_GAPS: Style = {"left": 5, "left_color": WHITE, "right": 5, "right_color": WHITE}
_TILE: Style = {**_TEXT, **_GAPS, "bg_color": PANEL, "align": "center", "shrink": True}

STYLES: dict[str, Style] = {
    "text": _TEXT,
    "title": {**_TEXT, "bold": True, "font_size": 18, "font_color": NAVY},
    "subtitle": {**_TEXT, "font_color": GREY},
    "lead": {**_TEXT, **_WRAP, "bold": True, "font_size": 12},
    "section": {**_TEXT, "bold": True, "font_size": 12, "font_color": NAVY, "valign": "bottom"},
    "paragraph": {**_TEXT, **_WRAP, "valign": "top"},
    "aside": {**_TEXT, **_WRAP, "valign": "top", "font_color": GREY},
    "warning": {**_TEXT, **_WRAP, "bg_color": PALE_ORANGE},
    "header": _HEADER,
    "header filtered": {**_HEADER, "valign": "top"},  # clear of the filter's button
    "header optional": {**_HEADER, "bg_color": GREY},
    "row": _ROW,
    "row wrap": {**_ROW, **_WRAP},
    "row strong": {**_ROW, "bold": True},
    "row muted": {**_ROW, "font_color": GREY},
    "row wrap muted": {**_ROW, **_WRAP, "font_color": GREY},
    "row good": {**_ROW, "bold": True, "font_color": BLUE},
    "row bad": {**_ROW, "bold": True, "font_color": ORANGE},
    "row link": {**_ROW, "font_color": BLUE, "underline": 1},
    "row total": {**_ROW, "bold": True, "bg_color": PANEL},
    "row green": {**_ROW, "bg_color": PALE_GREEN},
    "row red": {**_ROW, "bg_color": PALE_RED},
    "row grey": {**_ROW, "bg_color": RULE},
    "starts": {**_ROW, "bg_color": BLUE, "font_color": WHITE, "bottom_color": WHITE},
    "continues": {**_ROW, "bg_color": PALE_BLUE, "bottom_color": WHITE},
    "tile label": {**_TILE, "font_color": GREY},
    "tile value": {**_TILE, "bold": True, "font_size": 20, "font_color": NAVY},
    "tile figure": {**_TILE, "bold": True, "font_size": 14, "font_color": NAVY},
    "tile alert": {**_TILE, "bold": True, "font_size": 20, "font_color": ORANGE},
    "tile note": {**_TILE, "font_size": 10, "font_color": GREY},
    "input": {**_INPUT, "align": "left"},
    "input number": {**_INPUT, "align": "right", "indent": 0},
    "input wrap": {**_INPUT, **_WRAP, "align": "left"},
}
