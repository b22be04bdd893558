"""What only Windows has: files that are held open, and the registry."""

import secrets
import winreg
from dataclasses import replace

import pytest
import win32con
import win32file

from tests.excel.test_install import machine_in
from tests.workbook.files.test_saving import assert_saved_beside
from xlportfolio.excel import context_menu, install, policies
from xlportfolio.excel.machine import WINDOWS
from xlportfolio.workbook.files.save import SaveError


def held(path, sharing):
    access = win32con.GENERIC_READ | win32con.GENERIC_WRITE
    return win32file.CreateFile(str(path), access, sharing, None, win32con.OPEN_EXISTING, 0, None)


def test_a_workbook_that_is_held_as_excel_holds_it(book, run):
    before, handle = book.read_bytes(), held(book, win32con.FILE_SHARE_READ)
    outcome = run("select", book)
    handle.close()
    assert_saved_beside(book, before, outcome, "open in Excel")
    assert len(list(book.parent.iterdir())) == 2


def test_a_workbook_that_nobody_else_may_read(book, run):
    handle = held(book, 0)
    outcome = run("select", book)
    handle.close()
    assert (outcome.status, "close it" in outcome.err) == (2, True)


def test_an_add_in_that_excel_holds_is_not_replaced_or_removed(tmp_path):
    machine = machine_in(tmp_path, WINDOWS)
    install.install(machine)
    machine.addin.write_bytes(b"older")
    handle = held(machine.addin, win32con.FILE_SHARE_READ)
    for change in (install.install, install.uninstall):
        with pytest.raises(SaveError, match="Close Excel"):
            change(machine)
    handle.close()
    assert [path.read_bytes() for path in machine.addin.parent.iterdir()] == [b"older"]


@pytest.fixture
def key():
    """A key of this test's own."""
    name = rf"Software\xlportfolio-test-{secrets.token_hex(4)}"
    winreg.CreateKey(winreg.HKEY_CURRENT_USER, name).Close()
    yield name
    context_menu._delete_tree(name)


def write(key, name, value):
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, key) as opened:
        kind = winreg.REG_SZ if isinstance(value, str) else winreg.REG_DWORD
        winreg.SetValueEx(opened, name, 0, kind, value)


def test_the_menu_replaces_an_earlier_one_and_leaves_other_programs(tmp_path, key):
    machine, read = replace(machine_in(tmp_path, WINDOWS), classes=key), policies.read_registry
    shell = rf"{key}\SystemFileAssociations\.xlsx\shell"
    write(rf"{shell}\other", "MUIVerb", "Theirs")
    write(rf"{shell}\xlportfolio\shell\99", "MUIVerb", "Obsolete")
    install.install(machine)
    assert read(rf"{shell}\xlportfolio\shell\99", "MUIVerb") is None
    assert read(rf"{shell}\xlportfolio\shell\01\command", "").startswith(f'"{machine.python}" ')
    assert "Removed the right-click menu." in install.uninstall(machine)
    left = [read(rf"{shell}\{name}", "MUIVerb") for name in ("xlportfolio", "other")]
    assert left == [None, "Theirs"]


def test_policies_are_read_from_the_registry(key):
    def found():
        checked = policies.blocking_policies(
            lambda k, name: policies.read_registry(rf"{key}\{k}", name)
        )
        return [policy for _, policy in checked if policy]

    assert found() == []
    write(rf"{key}\Software\Policies\Microsoft\Office\16.0\Common", "VbaOff", 1)
    intune = rf"{key}\Software\Policies\Microsoft\Windows Defender\Policy Manager"
    write(intune, "ASRRules", "D4F940AB-401B-4EFC-AADC-AD5F3C50688A=1")
    assert ["child processes" in found()[0], "VbaOff" in found()[1]] == [True, True]
