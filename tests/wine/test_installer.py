"""The installer that we ship, under Wine, from installing to uninstalling. The order matters.

XLPORTFOLIO_SETUP names the file that .ci/installer wrote: pytest -m wine -n 0
"""

import io
import json
import os
import shutil
import tempfile
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pefile
import pytest
from pptx import Presentation

import xlportfolio
from installer.pack import MOST_BYTES, pack
from installer.payload import FOR_WINDOWS, ROOT, pip
from tests.support.books import sheet_names, small_book, write_book
from tests.wine.computer import Computer
from xlportfolio.analyses import ANALYSES
from xlportfolio.excel.addin.build import build_addin
from xlportfolio.excel.addin.xlwings_parts import VERSION
from xlportfolio.workbook.layouts import EXAMPLES

pytestmark = [pytest.mark.wine, pytest.mark.timeout(1800)]
APPS = r"Microsoft\Windows\CurrentVersion\Uninstall\xlportfolio"
MENU = r"Classes\SystemFileAssociations\{}\shell\xlportfolio"
EXCEL = (
    "import win32gui as g; c = g.WNDCLASS(); c.lpszClassName = 'XLMAIN'; "
    "g.CreateWindow(g.RegisterClass(c), 'Book1 - Excel', 0, 0, 0, 9, 9, 0, 0, 0, None)"
)
PART_OF_WINDOWS = """
advapi32 bcrypt cabinet comctl32 comdlg32 credui crypt32 gdi32 iphlpapi kernel32
ktmw32 loadperf lz32 mpr msi msimg32 mswsock netapi32 ntdll ntdsapi odbc32 ole32 oleacc oleaut32 pdh
rasapi32 rpcrt4 secur32 sfc shell32 urlmon user32 userenv uxtheme version winhttp wininet winmm
winspool ws2_32 wtsapi32"""
RUNS = {
    "ahp": ["portfolio"],
    "rank": ["portfolio"],
    "select": ["portfolio"],
    "evaluate": ["portfolio"],
    "compare": ["uncertain", "--set", "Sweep points=2"],
    "sensitivity": ["portfolio", "--set", "Sweep points=3", "--set", "Weight draws=5"],
    "dp": ["uncertain"],
    "sdp": ["uncertain"],
    "pareto": ["green-loans"],
    "robust": ["green-loans", "--set", "Draws=50"],
    "suppliers": ["suppliers"],
    "network": ["electronics"],
}


@pytest.fixture(scope="module")
def setup():
    return Path(os.environ["XLPORTFOLIO_SETUP"]).resolve()


@pytest.fixture(scope="module")
def pc(tmp_path_factory):
    computer = Computer(tmp_path_factory.mktemp("wine") / "prefix")
    yield computer
    computer.shut_down()


@pytest.fixture(scope="module")
def app(pc, setup):
    """Installed beside things of the user's and of other programs."""
    start_up = pc.home / "AppData/Roaming/Microsoft/Excel/XLSTART"
    start_up.mkdir(parents=True)
    (start_up / "Personal.xlsb").touch()
    pc.set(r"HKCU\Software\Classes\SystemFileAssociations\.xlsx\shell\other", "", "Theirs")
    files, registry = pc.files(), pc.registry()
    assert pc.run(setup, "/S").status == 0
    folder = pc.home / "AppData/Local/Programs/xlportfolio"
    return SimpleNamespace(
        folder=folder,
        python=folder / "python/python.exe",
        packages=folder / "python/Lib/site-packages",
        addin=start_up / "xlportfolio.xlam",
        files_before=files,
        registry_before=registry,
        as_installed={path: path.stat().st_mtime_ns for path in folder.rglob("*.*")},
    )


@pytest.fixture
def work(pc):
    return Path(tempfile.mkdtemp(prefix="Pläne & Co ", dir=pc.home / "Temp"))


def test_what_is_installed(pc, app, setup):
    assert setup.stat().st_size < MOST_BYTES
    assert b'level="asInvoker"' in setup.read_bytes()[:500_000]
    listed = pc.registry()[APPS]
    assert listed["DisplayVersion"] == xlportfolio.__version__
    assert listed["UninstallString"] == f'"{pc.path(app.folder / "uninstall.exe")}"'
    outside = {
        path.name for path in pc.files() - app.files_before if app.folder not in path.parents
    }
    assert outside == {
        *("xlportfolio.xlam", "xlportfolio.conf"),
        *(f"xlportfolio {name}.lnk" for name in ("guide", "examples", "doctor")),
    }
    assert all(pc.home in path.parents for path in pc.files() - app.files_before)
    assert parts(app.addin.read_bytes()) == parts(build_addin())
    assert "Use my sheet" in (app.folder / "guide/guide/tutorial.html").read_text("utf-8")


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as file:
        return {name: file.read(name) for name in file.namelist()}


def test_every_package_has_its_licence_and_nothing_closed_is_shipped(app):
    names = (path.name.split()[0] for path in (app.folder / "licences").iterdir())
    licensed = {name.lower().replace("-", "_") for name in names}
    shipped = {path.name.split("-")[0].lower() for path in app.packages.glob("*.dist-info")}
    assert licensed >= shipped | {"python.txt", "nsis.txt"} > {"numba", "xlwings"}
    assert [
        path
        for path in app.packages.glob("xlwings*/**/*")
        if "pro" in path.name.lower().replace(".", "_").split("_")
    ] == []


def test_no_library_is_needed_that_wine_has_and_a_fresh_windows_lacks(app):
    programs = [p for p in app.folder.rglob("*") if p.suffix in (".dll", ".pyd", ".exe")]
    needed, machines = set(), {}
    for program in programs:
        with pefile.PE(program, fast_load=True) as file:
            file.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]])
            needed |= {
                each.dll.decode().lower() for each in getattr(file, "DIRECTORY_ENTRY_IMPORT", ())
            }
            machines[program] = pefile.MACHINE_TYPE[file.FILE_HEADER.Machine]
    missing = {
        name for name in needed - {p.name.lower() for p in programs} if "api-ms-" not in name
    }
    assert "msvcp140.dll" in needed
    assert {name[:-4] for name in missing} <= set(PART_OF_WINDOWS.split())
    for bits, machine in ((32, "I386"), (64, "AMD64")):
        assert machines[app.python.with_name(f"xlwings{bits}-{VERSION}.dll")].endswith(machine)


def approximately(value):
    if isinstance(value, dict):
        return {key: approximately(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(approximately, value))
    return pytest.approx(value, rel=1e-6, abs=1e-7) if isinstance(value, float) else value


@pytest.mark.parametrize("name", ANALYSES)
def test_each_analysis_answers_as_on_linux(pc, app, run, work, name):
    example, *options = RUNS[name]
    book, out = xlportfolio.new(work / "Größe.xlsx", example=example), work / "Lösung.xlsx"
    options += ["--json", "--set", "Time limit=1200"] if name != "ahp" else ["--json"]
    page = ["--html", work / "page.html"] if name in ("pareto", "suppliers") else []
    if name == "evaluate":
        xlportfolio.select(book, out=book)
        xlportfolio.approve(book)
    files = ["--out", out, "--slides", work / "Folien.pptx", *page]
    done = pc.run(app.python, "-m", "xlportfolio", name, book, *options, *files)
    assert done.status == 0, done.err
    assert json.loads(done.out) == approximately(run(name, book, *options).json)
    assert len(sheet_names(out)) > len(sheet_names(book))
    assert len(Presentation(work / "Folien.pptx").slides) > 1
    assert not page or page[1].stat().st_size > 1_000_000


def test_the_tests_of_the_command_saving_installing_and_com_on_windows_python(pc, app, work):
    """In a copy with no source beside it, so that they test what is installed."""
    shutil.copytree(ROOT / "tests", work / "tests", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", work)
    tools = ["pytest", "pytest-timeout", "colorama", "-c", ROOT / ".ci/constraints.txt"]
    pip("install", "--target", work / "tools", *FOR_WINDOWS, *tools)
    start = "import sys; sys.path.append('tools'); import pytest; sys.exit(pytest.main())"
    chosen = ["cli", "workbook/files/test_saving.py", "excel/test_install.py", "windows"]
    options = ["-q", "-rfEs", "--tb=short", "-o", "addopts=", "-o", "timeout=900"]
    done = pc.run(app.python, "-c", start, *options, *(f"tests/{c}" for c in chosen), folder=work)
    print(done.out)
    assert done.status == 0, done.out + done.err


def test_a_right_click_solves_and_opens_the_workbook(pc, app, work):
    """The commands are those in the registry, and a stand-in is the program for .xlsx files."""
    (work / "viewer.py").write_text("import sys; open(sys.argv[1] + '.opened', 'x').close()")
    viewer = f'"{pc.path(app.python)}" "{pc.path(work / "viewer.py")}" "%1"'
    pc.set(r"HKLM\Software\Classes\.xlsx", "", "Viewer")
    pc.set(r"HKLM\Software\Classes\Viewer\shell\open\command", "", viewer)
    registry = pc.registry()

    def click(path, label):
        menu = MENU.format(path.suffix)
        [key] = [k for k, v in registry.items() if menu in k and v.get("MUIVerb") == label]
        line = registry[rf"{key}\command"]["@"].replace("%1", pc.path(path))
        done = pc.run(
            app.python, "-c", "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1]))", line
        )
        pc.shut_down("-w")
        return done

    book = write_book(work / "100% grün.xlsx", small_book())
    done = click(book, "Best plan")
    assert (done.status, "Press Enter" in done.out) == (0, False), done.err
    assert "Dashboard" in sheet_names(book) and Path(f"{book}.opened").exists()
    (work / "empty.csv").touch()
    done = click(work / "empty.csv", "Supplier mix")
    assert (done.status, "Press Enter" in done.out) == (2, True)


def test_the_start_menu(pc, app):
    shortcuts = {path.stem: path.read_bytes() for path in pc.files() if path.suffix == ".lnk"}
    for name in ("examples", "doctor"):
        assert (
            f"-m xlportfolio.cli.window {name}".encode("utf-16-le")
            in shortcuts[f"xlportfolio {name}"]
        )
    assert b"guide\\index.html" in shortcuts["xlportfolio guide"]
    window = (app.python, "-m", "xlportfolio.cli.window")
    assert pc.run(*window, "examples").status == 0
    folder = pc.home / "Documents/xlportfolio examples"
    assert {path.stem for path in folder.iterdir()} == set(EXAMPLES)
    shutil.rmtree(folder)
    said = pc.run(*window, "doctor").out
    assert [line for line in said.splitlines() if "FIX" in line] == ["FIX  Excel is installed"]
    assert "ok   xlwings's COM server starts" in said and "Press Enter" in said
    [report] = pc.home.rglob("Temp/xlportfolio/doctor.txt")
    assert "Zoë" not in report.read_text("utf-8")
    pc.shut_down()


def test_nothing_was_left_to_compile(app):
    assert len(list(app.packages.rglob("*.nbc"))) >= 2
    changed = [
        p for p in app.folder.rglob("*.*") if app.as_installed.get(p) != p.stat().st_mtime_ns
    ]
    assert [path for path in changed if path.is_file()] == []


def test_nothing_changes_while_excel_or_our_python_runs(pc, app, setup, work):
    other = shutil.copytree(
        app.folder / "python", work / "python", ignore=shutil.ignore_patterns("llvmlite", "num*")
    )
    before = pc.files()
    for python, code in ((other / "python.exe", EXCEL), (app.python, "pass")):
        with pc.running(python, code):
            assert pc.run(setup, "/S").status == 4
            assert uninstall(pc, app.folder, work) == 4
    assert pc.files() == before


def uninstall(pc, folder, work):
    """From a copy, as NSIS does itself, so that its end can be waited for."""
    shutil.copy(folder / "uninstall.exe", work)
    script = work / "remove.cmd"
    script.write_bytes(
        f'@"{pc.path(work / "uninstall.exe")}" /S _?={pc.path(folder)}\r\n'.encode("cp437")
    )
    return pc.run("cmd", "/c", "remove.cmd", folder=work).status


def test_an_upgrade_replaces_all_of_the_older_version_and_none_of_the_users_files(
    pc, app, setup, work
):
    older = work / "older"
    shutil.copytree(
        app.folder,
        older,
        ignore=shutil.ignore_patterns("__pycache__", "uninstall.exe", "llvmlite", "numba"),
    )
    source = older / "python/Lib/site-packages/xlportfolio"
    (source / "obsolete.py").touch()
    (source / "_version.py").write_text('__version__ = "0.2.9"')
    (source / "excel/precompile.py").write_text("def compile_searches(): pass")
    plain = pc.drive.parent.parent / "older"
    pack(older.rename(plain), "0.2.9", plain.with_suffix(".exe"), compressed=False)
    (app.folder / "my plan.xlsx").touch()
    current, addin = pc.files(), app.addin.read_bytes()

    assert pc.run(plain.with_suffix(".exe"), "/S").status == 0
    assert pc.registry()[APPS]["DisplayVersion"] == "0.2.9" and app.addin.read_bytes() != addin
    assert (app.packages / "xlportfolio/obsolete.py").exists()
    assert pc.run(setup, "/S").status == 0
    assert (pc.files(), app.addin.read_bytes()) == (current, addin)
    assert pc.registry()[APPS]["DisplayVersion"] == xlportfolio.__version__


def ours(registry):
    return {
        key: values
        for key, values in registry.items()
        if "xlportfolio" in key or "SystemFileAssociations\\" in key
    }


def test_uninstalling_takes_out_only_what_was_put_there(pc, app):
    mine = {app.folder / "my plan.xlsx", app.folder / "guide/my notes.txt"}
    for path in mine:
        path.touch()
    pc.run(app.folder / "uninstall.exe", "/S")
    pc.shut_down("-w")
    assert pc.files() == app.files_before | mine
    assert {path.name for path in app.folder.rglob("*")} == {"guide", *(p.name for p in mine)}
    assert ours(pc.registry()) == ours(app.registry_before)


def test_an_install_whose_python_fails_says_so_and_spares_another_copys_add_in(pc, app, work):
    payload = pc.drive.parent.parent / "broken"
    payload.mkdir()
    shutil.copy(pc.drive.parent.parent / "older/xlportfolio.ico", payload)
    pack(payload, "0.2.9", payload.with_suffix(".exe"), compressed=False)
    settings = pc.home / ".xlportfolio/xlportfolio.conf"
    settings.parent.mkdir()
    settings.write_bytes(b'"INTERPRETER_WIN","C:\\pipx\\python.exe"\r\n')
    app.addin.touch()
    command = rf"{MENU.format('.csv')}\shell\01\command"
    pc.set(rf"HKCU\Software\{command}", "", r'"C:\pipx\python.exe" -m')
    assert pc.run(payload.with_suffix(".exe"), "/S", r"/D=C:\Elsewhere").status == 5
    assert uninstall(pc, pc.drive / "Elsewhere", work) == 0
    assert (app.addin.exists(), settings.exists(), command in pc.registry()) == (True, True, True)
    assert not (pc.drive / "Elsewhere").exists()
