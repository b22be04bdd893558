"""The add-in's own VBA in pyOpenVBA's interpreter, which builds the commands that start Python.

The interpreter touches neither files nor DLLs, so those few calls are done here, for real.
"""

import csv
import ctypes
import os
import re
import subprocess
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.interpreter import HostBridge, Interpreter, VBAObject, member, method

_NATIVE = ("FileExistsOnWindows", "GetConfigFromFile", "ReadFile")
_SHIMS = """
Function GetConfigFromFile(sFile As String, sName As String, Optional sValue As String) As Boolean
    sValue = Setting(sFile, sName)
    GetConfigFromFile = sValue <> ""
End Function
Sub TryLoading()
    XLPyLoadDLL
End Sub
"""


class Book(VBAObject):
    def __init__(self, path):
        self.path = path

    FullName = member(lambda self: str(self.path), name="FullName")
    Name = member(lambda self: self.path.name, name="Name")
    Worksheets = member(lambda self: Nothing(), name="Worksheets")


class Nothing(VBAObject):
    def vba_iterate(self):
        return iter(())


class Excel(VBAObject):
    Name = member(lambda self: "Microsoft Excel", name="Name")
    Path = member(lambda self: r"C:\Program Files\Microsoft Office\root\Office16", name="Path")
    Hwnd = member(lambda self: 0, name="Hwnd")


class Shell(VBAObject):
    def __init__(self):
        self.shown = []

    @method
    def ExpandEnvironmentStrings(self, text):
        return os.path.expandvars(text)

    @method
    def Run(self, command, style, wait):
        quiet = subprocess.DEVNULL
        return subprocess.run(command, stdin=quiet, stdout=quiet, stderr=quiet).returncode

    @method
    def Popup(self, text, seconds, title, buttons):
        self.shown.append(text)


class Bridge(HostBridge):
    """xlwings's module as installed for this machine. `run` calls one of its procedures."""

    def __init__(self, machine):
        self.shell, self.loaded, self.machine = Shell(), [], machine
        self.objects = {"thisworkbook": Book(machine.addin), "application": Excel()}
        self.functions = {
            "fileexistsonwindows": lambda path: Path(path).is_file(),
            "readfile": lambda path: Path(path).read_text(errors="replace"),
            "setting": self._setting,
            "variable": lambda name: (
                str(machine.home) if name == "USERPROFILE" else os.environ[name]
            ),
            "loadlibrary": self._load,
        }
        with ExcelFile(machine.addin) as addin:
            source = addin.get_module("XlwingsBridge").replace("\r", "")
        source = re.sub(r"(?m)^ *Private Declare .*|^Attribute .*|^ *Kill LOG_FILE", "", source)
        source = re.sub(r"(?m)^( *#[^'\n]*)'.*", r"\1", source).replace("Environ(", "Variable(")
        # VBA compares "False" with True as a Boolean, and this interpreter needs to be told.
        source = re.sub(r'(GetConfig\("[A-Z ]+", False\))', r"CBool(\1)", source)
        for name in _NATIVE:
            source = re.sub(rf"(?ms)^Function {name}\(.*?^End Function", "", source)
        self.vba = Interpreter(self)
        self.vba.add_module(source + _SHIMS, name="XlwingsBridge")
        self.run = self.vba.run

    def _setting(self, path, name):
        lines = Path(path).read_text(self.machine.code_page).splitlines()
        return dict(csv.reader(lines)).get(name, "")

    def _load(self, path):
        load = ctypes.WinDLL("kernel32").LoadLibraryA
        load.restype = ctypes.c_void_p
        if handle := load(path.encode("mbcs")):
            self.loaded.append(ctypes.WinDLL(path, handle=handle))
        return int(bool(handle))

    def global_object(self, name):
        return self.objects.get(name, super().global_object(name))

    def has_global_member(self, name):
        return name in self.functions

    def call_global(self, name, args, named):
        return self.functions[name](*(getattr(a, "get", lambda a=a: a)() for a in args))

    def create(self, name):
        return self.shell if name == "WScript.Shell" else super().create(name)
