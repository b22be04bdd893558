"""A template with buttons on its first sheet. Its macros only call the add-in."""

import math
import tempfile
from dataclasses import replace
from pathlib import Path

from xlportfolio.excel.actions import ON_A_WORKBOOK, actions_for
from xlportfolio.report.sheet import Sheet
from xlportfolio.workbook.create import workbook_file
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.ooxml.package import Package
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.templates import BUTTON_ROW

_MACROS = {action: f"Press{action.name.capitalize()}" for action in ON_A_WORKBOOK}
_ACROSS = 6
_PITCH, _LINE = 138, 38
"""In pixels."""


def buttons_module() -> str:
    """The VBA source of the template: a macro for each button, which calls the add-in."""
    from xlportfolio.excel.addin import vba  # it loads every model that a function needs

    macros = (
        f'Public Sub {macro}()\n    Press "{a.name}"\nEnd Sub\n' for a, macro in _MACROS.items()
    )
    return "\n".join([vba.source("TemplateButtons"), *macros])


def macro_workbook(pages: list[Sheet], layout: Layout = PORTFOLIO) -> bytes:
    """These sheets as an .xlsm file, with a button for each action on the first."""
    # These are slow to import, and every command imports this module.
    from pyopenvba import ExcelFile

    from xlportfolio.excel.addin.build import with_modules

    with (
        tempfile.TemporaryDirectory() as folder,
        ExcelFile.create_new(Path(folder, "new.xlsm")) as base,
    ):
        base.vba_project().delete_module("Module1")
        project = Package(with_modules(base, {"Buttons": buttons_module()}, ".xlsm")).read(
            "xl/vbaProject.bin"
        )
    buttons = [
        (BUTTON_ROW, (i % _ACROSS * _PITCH + 2, i // _ACROSS * _LINE), a.label, _MACROS[a])
        for i, a in enumerate(actions_for(layout))
    ]
    height = 0.75 * _LINE * math.ceil(len(buttons) / _ACROSS) + 6
    start = replace(pages[0], buttons=buttons, heights=pages[0].heights | {BUTTON_ROW: height})
    return workbook_file([start, *pages[1:]], project)
