"""The Portfolio tab."""

from dataclasses import replace

from lxml import etree

from xlportfolio.excel.actions import ACTIONS, ADD, ADD_SHEETS, CANCEL, NEW, USE_MY_SHEET, Action
from xlportfolio.workbook.ooxml.package import Element, parse

_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
"""The one that goes with the relationship type of 2007, which xlwings's template has."""


def ribbon() -> Element:
    """The customUI XML of the tab, with a button for each of `ACTIONS`."""
    root = parse(f'<customUI xmlns="{_NAMESPACE}"/>'.encode())
    tab = _add(_add(_add(root, "ribbon"), "tabs"), "tab", id="xlportfolio", label="Portfolio")
    groups = {
        name: _add(tab, "group", id=f"xlportfolio_group_{name}", label=name)
        for name in dict.fromkeys(action.group for action in ACTIONS)
    }
    _button(groups[USE_MY_SHEET.group], USE_MY_SHEET).set("size", "large")
    tip = "Start from a blank template or from an example."
    for title, actions in (
        (replace(NEW[0], label="New workbook", tip=tip), NEW),
        (ADD_SHEETS, ADD),
    ):
        looks = {"label": title.label, "screentip": title.label, "supertip": title.tip}
        name = f"xlportfolio_menu_{title.name}"
        menu = _add(
            groups[title.group], "menu", id=name, size="large", imageMso=title.icon, **looks
        )
        for action in actions:
            _button(menu, action)
    for action in (action for action in ACTIONS if action not in (USE_MY_SHEET, *NEW, *ADD)):
        button = _button(groups[action.group], action)
        button.set("size", "large")
        if action is CANCEL:
            button.set("getVisible", "PortfolioCancelVisible")
    return root


def _add(parent: Element, kind: str, **attributes: str) -> Element:
    return etree.SubElement(parent, f"{{{_NAMESPACE}}}{kind}", attributes)


def _button(parent: Element, action: Action) -> Element:
    return _add(
        parent,
        "button",
        id="xlportfolio_" + action.name.replace(" ", "_").replace("-", "_"),
        tag=action.name,
        label=action.label,
        imageMso=action.icon,
        screentip=action.label,
        supertip=action.tip,
        onAction="PortfolioButton",
    )
