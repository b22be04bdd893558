"""The add-in, with xlwings's own VBA, which cannot run in Calc, replaced by a way to this file.

Our VBA is left as built. The stand-in for RunPython starts Python and does not wait, as on macOS.
The stand-in for xlwings's server passes a function's arguments through a file, to its real
`call_udf`.
"""

import os
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

from pyopenvba import ExcelFile
from pyopenvba.vba import VBAModuleKind

from tests.support.calc import engine
from tests.support.calc.office import PIPE_VARIABLE, Office
from xlportfolio.excel.addin.build import build_addin, with_modules
from xlportfolio.excel.addin.vba import for_vba

_XLWINGS = """
Public Function GetConfig(key As String) As String
    If Dir("{folder}/not set up") = "" Then GetConfig = "python"
End Function

Public Sub RunPython(command As String)
    Dim n As Integer
    If Dir("{folder}/die") <> "" Then
        Application.ScreenUpdating = False
        Application.Calculation = -4135
        Exit Sub
    End If
    n = FreeFile
    Open "{folder}/command" For Output As #n
    Print #n, command
    Close #n
    Shell "{folder}/python", 0, "button", False
End Sub

Public Function XLPy()
    Dim n As Integer
    If Dir("{folder}/no server") <> "" Then
        n = FreeFile
        Open "{folder}/tries" For Append As #n
        Print #n, "try"
        Close #n
        Err.Raise 1000, , "Could not activate Python COM server"
    End If
    Set XLPy = Me
End Function
"""
_TRIAL = """
Public Sub Die()
    Dim bridge As New XlwingsBridge
    bridge.RunPython ""
End Sub

Public Function Settings() As String
    Settings = Application.ScreenUpdating & " " & Application.Calculation
End Function

Public Sub Click(tag As String)
    Dim control As New Control
    control.Tag = tag
    PortfolioButton control
End Sub
"""
_SERVER = """
Public Function CallUDF(moduleName, functionName, given)
    Dim n As Integer, i As Long, r As Long, c As Long, text As String, rows As Long, columns As Long
    Dim result()
    If Dir("{folder}/no answer") <> "" Then Exit Function
    n = FreeFile
    Open "{folder}/call" For Output As #n
    Print #n, "('" & moduleName & "', '" & functionName & "', ("
    For i = LBound(given) To UBound(given)
        Print #n, Literal(given(i)) & ","
    Next i
    Print #n, "))"
    Close #n
    Shell "{folder}/python", 0, "function", True
    Open "{folder}/result" For Input As #n
    Input #n, rows, columns
    ReDim result(1 To rows, 1 To columns)
    For r = 1 To rows
        For c = 1 To columns
            Line Input #n, text
            If Left(text, 1) = "'" Then result(r, c) = Mid(text, 2) Else result(r, c) = Val(text)
        Next c
    Next r
    Close #n
    CallUDF = result
End Function

Private Function Literal(value) As String
    Dim r As Long, c As Long, text As String
    If IsArray(value) Then
        For r = LBound(value, 1) To UBound(value, 1)
            text = text & "("
            For c = LBound(value, 2) To UBound(value, 2)
                text = text & Literal(value(r, c)) & ","
            Next c
            text = text & "),"
        Next r
        Literal = "(" & text & ")"
    ElseIf IsEmpty(value) Then
        Literal = "None"
    ElseIf VarType(value) = 8 Then
        Literal = "'" & value & "'"
    Else
        Literal = "float(" & Str(value) & ")"
    End If
End Function
"""
_LAUNCHER = """#!/bin/sh
cd "{root}"
unset PYTHONHOME PYTHONPATH LD_LIBRARY_PATH URE_BOOTSTRAP
TMPDIR="{folder}" "{python}" -m tests.support.calc.stand_in "$1" "{folder}" > "{folder}/log" 2>&1
touch "{folder}/done"
"""


def write_addin(folder):
    path = folder / "xlportfolio.xlam"
    path.write_bytes(build_addin())
    with ExcelFile(path) as addin:
        addin.set_module("XlwingsBridge", for_vba((_XLWINGS + _SERVER).format(folder=folder)))
        addin.vba_project().delete_module("Dictionary")
        addin.vba_project().add_module(
            "Control", "Public Tag As String\r\n", kind=VBAModuleKind.other
        )
        data = with_modules(addin, {"Trial": _TRIAL}, ".xlam")
    path.write_bytes(data)
    launcher = folder / "python"
    launcher.write_text(
        _LAUNCHER.format(root=Path(__file__).parents[3], folder=folder, python=sys.executable)
    )
    launcher.chmod(0o755)
    return path


def _button(folder):
    alerts = []
    engine.attach(Office(os.environ[PIPE_VARIABLE]), alerts=alerts).books[
        "xlportfolio.xlam"
    ].set_mock_caller()
    exec((folder / "command").read_text())
    (folder / "alerts").write_text("\n".join(alerts))


def _function(folder):
    import xlwings as xw

    for name in ("pythoncom", "pywintypes", "win32com", "win32com.client", "xlwings.com_server"):
        sys.modules[name] = Mock()
    xw._xlwindows = SimpleNamespace(
        Range=lambda xl: SimpleNamespace(), is_range_instance=lambda _: False
    )
    xw.engines.add(xw.Engine(impl=engine.Engine(None)))
    from xlwings import udfs

    xw.func, xw.arg, xw.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    module, function, given = eval((folder / "call").read_text())
    rows = udfs.call_udf(module, function, given)
    cells = (
        f"'{value}" if isinstance(value, str) else repr(value) for row in rows for value in row
    )
    (folder / "result").write_text("\n".join([f"{len(rows)},{len(rows[0])}", *cells, ""]))


if __name__ == "__main__":
    {"button": _button, "function": _function}[sys.argv[1]](Path(sys.argv[2]))
