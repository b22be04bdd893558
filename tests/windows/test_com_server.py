"""From the add-in's VBA through xlwings's real DLL and COM server. Only Excel is missing."""

import ctypes
import re
import sys
from pathlib import Path

import pytest
import pythoncom
from openpyxl.utils import range_boundaries
from win32com.client import VARIANT, dynamic

from tests.support.formulas import CELLS, FORMULAS
from tests.windows.bridge import Bridge
from xlportfolio.excel import install
from xlportfolio.excel.addin import vba
from xlportfolio.excel.functions import FUNCTIONS
from xlportfolio.excel.machine import WINDOWS, Machine

ERROR = pythoncom.ArgNotFound  # the only error value that pywin32 can send


class Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint64), ("value", ctypes.c_void_p), ("more", ctypes.c_void_p))


@pytest.fixture(scope="module")
def bridge(tmp_path_factory):
    machine = Machine(WINDOWS, tmp_path_factory.mktemp("users") / "Zoë d'Arc", Path(sys.executable))
    install.install(machine)
    return Bridge(machine)


@pytest.fixture(scope="module")
def call(bridge):
    bridge.run("TryLoading")
    [dll], result = bridge.loaded, Variant()
    command = bridge.run("XLPyCommand").encode("mbcs")
    pythoncom.CoInitialize()
    assert dll.XLPyDLLActivateAuto(ctypes.byref(result), command, 1) == 0, ctypes.wstring_at(
        result.value
    )
    server = dynamic.DumbDispatch(
        pythoncom.ObjectFromAddress(result.value, pythoncom.IID_IDispatch)
    )
    server._FlagAsMethod("CallUDF")
    names = re.search(r'CallUDF\("(.*)", "(.*)", passed\)', vba.source("Portfolio")).groups()
    yield lambda *passed: server.CallUDF(*names, passed)
    dll.XLPyDLLActivateAuto(ctypes.byref(Variant()), command, -1)


def value2(argument):
    """What VBA passes for a number, or for a range of several cells."""
    if ":" not in argument:
        return float(argument)
    left, top, right, bottom = range_boundaries(argument)
    rows = (row[left - 1 : right] for row in CELLS[top - 1 : bottom])
    blank = VARIANT(pythoncom.VT_EMPTY, None)
    return [[blank if v == "" else v if isinstance(v, str) else float(v) for v in r] for r in rows]


def spilled(answer):
    """xlwings returns one cell as a value, and one row as a flat array."""
    rows = answer if isinstance(answer, tuple) else (answer,)
    return [list(row) for row in (rows if isinstance(rows[0], tuple) else (rows,))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function(call, name):
    [(formula, expected)] = [each for each in FORMULAS.items() if each[0].startswith(f"{name}(")]
    answer = call(name, *map(value2, formula[len(name) + 1 : -1].split(";")))
    assert spilled(answer) == [pytest.approx(row) for row in expected]


def test_an_error_and_text_come_back_as_messages(call):
    assert call("XP_OWA", [[1.0, ERROR]], [[1.0, 1.0]]).startswith("#XP_OWA")
    assert "日本" in call("XP_OWA", [[1.0, "日本"]], [[1.0, 1.0]])


def test_a_button_s_command_starts_this_python_and_its_error_is_shown(bridge):
    bridge.run("RunPython", ["import xlportfolio.excel.buttons"])
    assert bridge.shell.shown == []
    bridge.run("RunPython", ["import sys; sys.exit(ascii(sys.executable))"])
    assert [text.splitlines()[0] for text in bridge.shell.shown] == [ascii(sys.executable)]
