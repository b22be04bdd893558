"""The built .xlam and the macro-enabled template, read back by tools that did not write them."""

import re
import subprocess
import sys

import olefile
import pytest
from lxml import etree
from oletools.olevba import VBA_Parser, decompress_stream
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis import analyze_office_file

import xlportfolio
from tests.support.books import parts
from tests.support.validity import assert_valid
from workbook_templates import make
from xlportfolio.analyses import ANALYSES
from xlportfolio.excel.addin import build, vba, xlwings_parts
from xlportfolio.excel.functions import FUNCTIONS
from xlportfolio.excel.macro_template import buttons_module


def modules(path):
    parser = VBA_Parser(str(path))
    found = {
        name.rpartition(".")[0]: code.replace("\r\n", "\n")
        for *_, name, code in parser.extract_macros()
    }
    parser.close()
    return found


def code_of(module):
    return "\n".join(line for line in module.splitlines() if not line.strip().startswith("'"))


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("addin") / "new földer"
    subprocess.run([sys.executable, "-m", "xlportfolio", "install", "--into", folder], check=True)
    assert [path.name for path in folder.iterdir()] == ["xlportfolio.xlam"]
    return folder / "xlportfolio.xlam"


def test_the_build_is_repeatable_and_valid(addin):
    assert addin.read_bytes() == build.build_addin()
    assert_valid(addin)


def test_it_holds_our_sources_and_xlwings_with_its_licence(addin):
    found = modules(addin)
    assert set(found) == {
        "ThisWorkbook",
        "Sheet2",
        "Dictionary",
        "XlwingsBridge",
        "Portfolio",
        "PortfolioFunctions",
    }
    for name, text in (build.own_modules() | {"ThisWorkbook": vba.source("ThisWorkbook")}).items():
        assert found[name].startswith(f'Attribute VB_Name = "{name}"')
        assert text in found[name]
    assert "BSD 3-clause" in found["XlwingsBridge"]
    assert f"xlwings64-{xlwings_parts.VERSION}.dll" in found["XlwingsBridge"]


def test_the_project_and_the_ribbon_keep_to_their_specifications(addin):
    for path in (addin, make.FOLDER / "blank.xlsm"):
        with olefile.OleFileIO(parts(path)["xl/vbaProject.bin"]) as storage:
            project, directory = (storage.openstream(n).read() for n in ("PROJECT", "VBA/dir"))
        assert not re.search(rb"\r\n\r\n(?!\[)", project)
        assert b"Users" not in decompress_stream(bytearray(directory))
    assert b"office/2007/relationships/ui/extensibility" in parts(addin)["_rels/.rels"]
    assert b"office/2009/07/customui" in parts(addin)["customUI/customUI.xml"]


def test_the_vba_passes_two_checkers(addin):
    for path in (addin, make.FOLDER / "blank.xlsm"):
        for module, findings in analyze_office_file(path).items():
            theirs = module in ("XlwingsBridge", "Dictionary")
            serious = [
                f
                for f in findings
                if f.severity.value == "error" or (not theirs and f.severity.value == "warning")
            ]
            assert serious == [], module
    for name, text in (build.own_modules() | {"Buttons": buttons_module()}).items():
        ExcelApplication().add_module(text, name=name)


def test_the_vba_checker_can_fail(tmp_path, monkeypatch):
    monkeypatch.setattr(
        build, "own_modules", lambda: {"Bad": "Option Explicit\nSub A()\n    RunPyton 1\nEnd Sub\n"}
    )
    (tmp_path / "bad.xlam").write_bytes(build.build_addin())
    assert [f.severity.value for f in analyze_office_file(tmp_path / "bad.xlam")["Bad"]] == [
        "error"
    ]


def test_every_control_has_an_icon_a_tip_and_a_callback_that_exists(addin):
    ribbon = etree.fromstring(parts(addin)["customUI/customUI.xml"])
    assert [tab.get("label") for tab in ribbon.iter("{*}tab")] == ["Portfolio"]
    ids = [element.get("id") for element in ribbon.iter() if element.get("id")]
    assert len(set(ids)) == len(ids) and all(re.fullmatch(r"\w+", name) for name in ids)
    buttons = list(ribbon.iter("{*}button"))
    assert {button.get("tag") for button in buttons} >= {
        "new",
        "new portfolio",
        "check",
        "help",
        *ANALYSES,
    }
    for button in buttons:
        assert all(map(button.get, ("label", "imageMso", "supertip", "onAction")))
        for name, callback in button.attrib.items():
            if name.startswith(("on", "get")):
                assert f"Public Sub {callback}(control As Object" in modules(addin)["Portfolio"]


def test_every_function_is_built_in_and_described_within_excels_limits(addin):
    code = modules(addin)["PortfolioFunctions"]
    for name, function in FUNCTIONS.items():
        assert re.fullmatch(r"XP_[A-Z_]+", name)
        assert f"Public Function {name}(" in code and f'Macro:="{name}"' in code
        assert all(0 < len(text) <= 255 for text in (function.help, *function.arguments.values()))
    assert code.isascii()


def test_no_workbook_can_choose_the_interpreter_or_the_code(addin):
    code = code_of(modules(addin)["XlwingsBridge"])
    assert "ActiveWorkbook" not in code
    look_up = re.search(r"Function GetConfig\(.*?End Function", code, re.S)[0]
    assert re.findall(r'source = "(\w+)"', look_up) == ["user"]
    assert "prepare_sys_path(" not in code and '"cmd.exe' not in code
    assert re.findall(r"-B (-P )?-c", code) == ["-P ", "-P "]
    script = xlwings_parts.applescript().decode("latin-1")
    assert (
        '(quoted form of PythonInterpreter) & " -B -P ' in script
        and "prepare_sys_path" not in script
    )


def test_a_cell_can_call_only_our_own_functions(addin):
    classes = {"XlwingsBridge", "Dictionary", "ThisWorkbook", "Sheet2"}
    parser = VBA_Parser(str(addin))
    files = {name.rpartition(".")[0]: name for *_, name, _ in parser.extract_macros()}
    parser.close()
    assert {name for name, file in files.items() if file.endswith(".cls")} == classes
    ordinary = "\n".join(
        code_of(code) for name, code in modules(addin).items() if name not in classes
    )
    helpers = {"PortfolioCall", "Contents", "IsSetUp", "OnMac", "AsHex"}
    assert set(re.findall(r"(?m)^(?:Public |Private )?(?:Declare.*)?Function (\w+)", ordinary)) == {
        *FUNCTIONS,
        *helpers,
    }
    assert not re.search(r"(?m)^ *(Public )?Declare|^Public Const", modules(addin)["XlwingsBridge"])


def test_xlwings_does_nothing_to_excel_when_python_ends():
    program = """if True:
        import atexit, sys, types
        from xlportfolio.excel import entry
        windows, mac = types.SimpleNamespace(), types.SimpleNamespace(cleanup=lambda: print("ran"))
        windows.Apps = type("Apps", (), {"cleanup": staticmethod(lambda: print("killed"))})
        atexit.register(lambda: windows.Apps.cleanup())
        atexit.register(mac.cleanup)
        sys.modules |= {"xlwings._xlwindows": windows, "xlwings._xlmac": mac}
        entry.leave_excel_alone_at_exit()
    """
    assert subprocess.check_output([sys.executable, "-c", program]) == b""
    for module, words in (
        ("_xlwindows", "Apps.cleanup()"),
        ("_xlmac", "@atexit.register\ndef cleanup"),
    ):
        assert words in xlwings_parts.file(f"{module}.py").read_text(encoding="utf-8")


def test_no_command_imports_xlwings_whose_exit_would_end_other_excel_windows(tmp_path):
    program = """if True:
        import sys
        from xlportfolio.cli import main
        from xlportfolio.excel import doctor, install
        assert main(["new", "buttons.xlsm"]) == main(["install", "--into", "."]) == 0
        sys.exit("xlwings" in sys.modules)
    """
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


def test_an_xlwings_that_cannot_be_made_safe_is_refused():
    with pytest.raises(RuntimeError, match="cannot be made safe"):
        xlwings_parts.vba_module("Sub RunPython()\nEnd Sub")


def test_the_templates_buttons_have_macros_and_survive_a_run(tmp_path):
    path = xlportfolio.new(tmp_path / "buttons.xlsm", example="portfolio")
    before = parts(path)
    macros = re.findall(
        r"<x:FmlaMacro>\[0\]!(\w+)<", before["xl/drawings/vmlDrawing1.vml"].decode()
    )
    assert macros == [
        "PressCheck",
        "PressPairs",
        *(f"Press{name.capitalize()}" for name in ANALYSES if name not in ("suppliers", "network")),
        *("PressApprove", "PressSlides", "PressExplore"),
    ]
    assert all(f"Public Sub {macro}()" in modules(path)["Buttons"] for macro in macros)
    assert modules(make.FOLDER / "blank.xlsm") == modules(path), (
        "run: python workbook_templates/make.py"
    )
    xlportfolio.select(path, out=path)
    assert parts(path)["xl/vbaProject.bin"] == before["xl/vbaProject.bin"]
    assert_valid(path)


def test_a_solved_workbook_needs_nothing_from_the_add_in(example):
    xlportfolio.select(example, out=example)
    for name, data in parts(example).items():
        assert not re.search("vba|externalLink|connections", name)
        assert not re.search(rb'XP_|xlam|TargetMode="External"', data), name
        called = set(re.findall(rb"([A-Z.]+)\(", b"".join(re.findall(rb"<f>(.*?)</f>", data))))
        assert called <= {b"SUMPRODUCT", b"IF", b"MIN", b"MAX", b"ABS", b"INDEX"}
