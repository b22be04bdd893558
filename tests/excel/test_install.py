"""install, uninstall and doctor for both systems, in home folders with spaces and accents."""

import csv
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from xlportfolio import InputError
from xlportfolio.excel import doctor, install
from xlportfolio.excel.addin.xlwings_parts import VERSION
from xlportfolio.excel.machine import MAC, WINDOWS, Machine
from xlportfolio.models.suppliers import search
from xlportfolio.solver import compiled

EXCEL = {(r"Software\Classes\Excel.Application\CLSID", ""): "{00024500}"}
DEFENDER = r"Software\Policies\Microsoft\Windows Defender"
RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
INTUNE = (rf"{DEFENDER}\Policy Manager", "ASRRules")
CHILDREN, WIN32 = "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
SECURITY = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"
NO_LOCATIONS = (rf"{SECURITY}\Trusted Locations", "AllLocationsDisabled")


@pytest.fixture(autouse=True)
def stand_in_interpreters(monkeypatch):
    """A machine's python.exe is a Python script here, on any system."""

    def run(command, **options):
        if not Path(command[0]).samefile(sys.executable):
            command = [sys.executable, "-S", *command]
        return real(command, **options)

    real = subprocess.run
    monkeypatch.setattr(doctor, "subprocess", SimpleNamespace(**vars(subprocess) | {"run": run}))


def machine_in(folder, system, user="Zoë d'Arc"):
    home = folder / user
    python = home / "my apps/venv/Scripts/python.exe"
    python.parent.mkdir(parents=True)
    python.touch()
    (python.parents[1] / f"xlwings64-{VERSION}.dll").touch()
    (home / "Applications/Microsoft Excel.app").mkdir(parents=True)
    return Machine(system, home, python)


def files_in(machine):
    return {
        path.relative_to(machine.home).as_posix()
        for path in machine.home.rglob("*")
        if path.is_file()
    }


def fixes(machine, registry=EXCEL):
    verdicts = doctor.examine(machine, lambda key, name: registry.get((key, name)))
    return [verdict.fix for verdict in verdicts if verdict.fix]


def test_windows(tmp_path):
    machine = machine_in(tmp_path, WINDOWS)
    before = files_in(machine)
    install.install(machine)
    assert files_in(machine) - before == {
        "AppData/Roaming/Microsoft/Excel/XLSTART/xlportfolio.xlam",
        ".xlportfolio/xlportfolio.conf",
    }
    settings = csv.reader(machine.settings.read_text("cp1252").splitlines())
    assert list(settings) == [["INTERPRETER_WIN", str(machine.python)]]


@pytest.mark.parametrize(
    ("user", "store", "words"), [("山田", False, "non-Unicode"), ("Zoë", True, "Microsoft Store")]
)
def test_an_install_that_excel_could_not_see_is_refused(tmp_path, user, store, words):
    machine = replace(machine_in(tmp_path, WINDOWS, user), from_store=store)
    before = files_in(machine)
    with pytest.raises(InputError, match=words):
        install.install(machine)
    assert ([words in fix for fix in fixes(machine)], files_in(machine)) == ([True], before)


@pytest.mark.skipif(os.name == "nt", reason="the launcher is a shell script")
def test_macos(tmp_path):
    machine = machine_in(tmp_path, MAC)
    machine.python.write_text('#!/bin/sh\nprintf "%s|" "$@"\n')
    machine.python.chmod(0o755)
    before = files_in(machine)
    install.install(machine)
    assert files_in(machine) - before == {
        "Library/Group Containers/UBF8T346G9.Office/User "
        "Content.localized/Startup.localized/Excel/xlportfolio.xlam",
        "Library/Containers/com.microsoft.Excel/Data/xlportfolio.conf",
        "Library/Application Scripts/com.microsoft.Excel/xlportfolio.applescript",
        "Library/Application Scripts/com.microsoft.Excel/xlportfolio-python",
    }
    [(key, value)] = csv.reader(machine.settings.read_text("ascii").splitlines())
    launcher = value.replace("$HOME", str(machine.home))
    assert (key, subprocess.check_output([launcher, "-c", "a b"], text=True)) == (
        "INTERPRETER_MAC",
        "-c|a b|",
    )


@pytest.mark.parametrize("system", [WINDOWS, MAC])
def test_install_twice_then_uninstall_leaves_what_was_there(tmp_path, system):
    machine = machine_in(tmp_path, system)
    machine.addin.parent.mkdir(parents=True)
    machine.addin.with_name("Personal.xlsb").touch()
    before = files_in(machine)
    assert all("xlportfolio install" in fix for fix in fixes(machine)) and fixes(machine)
    install.install(machine)
    install.install(machine)
    assert fixes(machine) == []
    install.uninstall(machine)
    assert files_in(machine) == before
    assert install.uninstall(machine) == ["The add-in is not installed."]


def broken_import(module):
    script = f"import sys; sys.exit('No module named {module}' if '{module}' in sys.argv[3] else 0)"
    return lambda machine: machine.python.write_text(script)


@pytest.mark.parametrize(
    ("system", "damage", "words"),
    [
        (WINDOWS, lambda m: m.addin.write_bytes(b"older"), "from another install"),
        (
            WINDOWS,
            lambda m: m.settings.write_text('"INTERPRETER_WIN","C:\\gone.exe"'),
            "from another install",
        ),
        (WINDOWS, lambda m: Path(f"{m.addin}:Zone.Identifier").touch(), "xlportfolio install"),
        (WINDOWS, lambda m: next(m.home.rglob("*.dll")).unlink(), "xlportfolio-setup.exe"),
        (WINDOWS, broken_import("pythoncom"), "No module named pythoncom"),
        (WINDOWS, broken_import("xlportfolio"), "Install xlportfolio again"),
        (WINDOWS, lambda m: (m.home / doctor._STORE_OFFICE).mkdir(parents=True), "office.com"),
        (MAC, lambda m: m.python.unlink(), "does not start"),
        (MAC, lambda m: m.applescript.unlink(), "is missing"),
        (MAC, broken_import("appscript"), "No module named appscript"),
    ],
)
def test_doctor_finds_the_damage(tmp_path, system, damage, words):
    machine = machine_in(tmp_path, system)
    install.install(machine)
    damage(machine)
    found = fixes(machine)
    assert found and all(words in fix for fix in found)


@pytest.mark.parametrize(
    ("registry", "words"),
    [
        ({}, "Install desktop Excel"),
        (EXCEL | {(RULES, CHILDREN): "1"}, "child processes"),
        (EXCEL | {(RULES, WIN32): 6}, "Win32 API calls"),
        (EXCEL | {INTUNE: f"{WIN32}=2|{CHILDREN.upper()}=1"}, "child processes"),
        (EXCEL | {(SECURITY, "VBAWarnings"): 3, NO_LOCATIONS: 1}, "Unsigned macros"),
        (
            EXCEL
            | {(r"Software\Policies\Microsoft\Office\16.0\Excel\Security", "DisableAllAddins"): 1},
            "DisableAllAddins",
        ),
    ],
)
def test_doctor_reads_the_registry(tmp_path, registry, words):
    machine = machine_in(tmp_path, WINDOWS)
    install.install(machine)
    assert [words in fix for fix in fixes(machine, registry)] == [True]


@pytest.mark.parametrize(
    "harmless", [{(RULES, CHILDREN): "2"}, {(SECURITY, "VBAWarnings"): 3}, {NO_LOCATIONS: 1}]
)
def test_a_policy_that_does_not_block_is_no_fault(tmp_path, harmless):
    machine = machine_in(tmp_path, WINDOWS)
    install.install(machine)
    assert fixes(machine, EXCEL | harmless) == []


def test_doctors_report_has_every_check_and_nothing_personal(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    machine, said = machine_in(tmp_path, WINDOWS), []
    machine.python.write_text(r"raise SystemExit(r'No D:\Clients\Acme merger\x.dll')")
    assert not doctor.report(machine, said.append)
    path = machine.scratch / "doctor.txt"
    text = path.read_text(encoding="utf-8")
    assert str(path) in said[-1] and all(word in "".join(said) for word in ("Zoë", "Acme"))
    assert not any(word in text for word in ("Zoë", "Acme", tmp_path.name))
    assert "x.dll" in text and "xlportfolio.xlam is missing" in text
    assert text.count("FIX") == sum(line.startswith("FIX") for line in said)


def test_install_compiles_both_searches(tmp_path, run, monkeypatch):
    compiling, beating = [], compiled.beating
    for module in (compiled, search):
        monkeypatch.setattr(
            module, "beating", lambda clock, m=module: compiling.append(m) or beating(clock)
        )
    monkeypatch.setattr(Machine, "this", lambda: machine_in(tmp_path, WINDOWS))
    assert run("install").status == 0
    assert set(compiling) == {compiled, search}


def test_one_who_used_the_installer_is_not_sent_to_a_terminal(tmp_path):
    machine = machine_in(tmp_path, WINDOWS)
    (machine.python.parents[1] / "uninstall.exe").touch()
    assert ["xlportfolio-setup.exe again" in fix for fix in fixes(machine)] == [True, True]


def test_doctor_warns_of_python_in_onedrive(tmp_path):
    machine = machine_in(tmp_path, WINDOWS, "OneDrive - Firm")
    install.install(machine)
    assert ["local folder" in fix for fix in fixes(machine)] == [True]


@pytest.mark.skipif(sys.platform != "linux", reason="it would change this computer's Excel")
def test_the_commands_where_there_is_no_excel(run):
    assert (run("install").status, run("doctor").status) == (2, 0)
    assert "add-in was not checked" in run("doctor").out
