"""Whatever goes wrong while saving, the user's file is whole and the message says what happened."""

import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.support.books import edit, sheet_names, small_book, write_book
from xlportfolio.analyses import output

on_posix = pytest.mark.skipif(os.name == "nt", reason="links, modes and limits differ on Windows")


def assert_saved_beside(book, before, outcome, words):
    beside = book.with_name("book (result).xlsx")
    assert (outcome.status, book.read_bytes()) == (0, before)
    assert words in outcome.err and beside.name in outcome.out
    assert "Dashboard" in sheet_names(beside)


@pytest.mark.parametrize("lock", ["~$book.xlsx", ".~lock.book.xlsx#"])
def test_a_workbook_that_is_open(book, run, lock):
    book.with_name(lock).touch()
    assert_saved_beside(book, book.read_bytes(), run("select", book), "is open in Excel")
    assert "book (result 2).xlsx" in run("select", book).out


def test_a_workbook_that_windows_has_locked(book, run, monkeypatch):
    replace = Path.replace

    def refuse(self, target):
        if target == book:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refuse)
    assert_saved_beside(book, book.read_bytes(), run("select", book), "is locked")


def test_a_read_only_workbook(book, run):
    book.chmod(0o444)
    assert_saved_beside(book, book.read_bytes(), run("select", book), "is read-only")


def test_a_workbook_that_changes_during_the_run(book, run, monkeypatch, tmp_path):
    theirs = write_book(tmp_path / "theirs.xlsx", small_book(New=[[1]])).read_bytes()
    made = output.with_result
    monkeypatch.setattr(output, "with_result", lambda *a: book.write_bytes(theirs) and made(*a))
    assert_saved_beside(book, theirs, run("select", book), "changed by someone else")


def test_a_full_disk(book, run, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    before, outcome = book.read_bytes(), run("select", book)
    assert (outcome.status, book.read_bytes(), list(book.parent.iterdir())) == (3, before, [book])
    assert "No space left on device. No file was changed." in outcome.err


def with_room_for_half(book, signal_action):
    """The command, in a process that the system stops when a file outgrows the workbook."""
    program = (
        "import resource, signal, sys, xlportfolio.cli as cli; sys.dont_write_bytecode = True; "
        f"signal.signal(signal.SIGXFSZ, signal.{signal_action}); "
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); "
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({book.stat().st_size},) * 2); "
        "sys.exit(cli.main(sys.argv[1:]))"
    )
    command = [sys.executable, "-c", program, "select", book]
    return subprocess.run(command, capture_output=True, text=True)


@on_posix
def test_a_write_that_the_system_cuts_off(book):
    before, done = book.read_bytes(), with_room_for_half(book, "SIG_IGN")
    assert (done.returncode, book.read_bytes(), list(book.parent.iterdir())) == (3, before, [book])
    assert "could not be saved: File too large. No file was changed." in done.stderr


@on_posix
def test_being_killed_in_the_middle_of_writing(book, run):
    before = book.read_bytes()
    assert (with_room_for_half(book, "SIG_DFL").returncode < 0, book.read_bytes()) == (True, before)
    [draft] = set(book.parent.iterdir()) - {book}
    assert draft.stat().st_size == len(before)
    assert (run("select", book).status, draft.exists()) == (0, True), "it may be another run's"
    os.utime(draft, (0, 0))
    assert (run("select", book).status, draft.exists()) == (0, False)


@on_posix
def test_a_read_only_folder_is_named_before_the_solve(run):
    with tempfile.TemporaryDirectory() as folder:
        book, user = write_book(Path(folder, "book.xlsx"), small_book()), os.geteuid()
        before = book.read_bytes()
        assert run("select", book, "--json").status == 0  # loads all that the next run needs
        book.parent.chmod(0o555)
        os.seteuid(user or 65534)  # root may write anywhere
        try:
            outcome = run("select", book)
        finally:
            os.seteuid(user)
        assert (outcome.status, outcome.out, book.read_bytes()) == (3, "", before)
        assert "is read-only. No file was changed. Copy it to another folder" in outcome.err


@on_posix
def test_a_link_stays_a_link_and_the_mode_is_kept(book, run):
    book.chmod(0o660)
    link = book.with_name("link.xlsx")
    link.symlink_to(book)
    run("select", link)
    assert link.is_symlink()
    assert (book.stat().st_mode & 0o777, "Dashboard" in sheet_names(book)) == (0o660, True)


def test_out_replaces_an_earlier_result_but_no_other_workbook(book, run, tmp_path):
    other = write_book(tmp_path / "other.xlsx", {"Precious": [[1]]})
    assert run("select", book, "--out", other).status == 2
    assert run("new", other).status == 2
    assert sheet_names(other) == ["Precious"]
    assert [run("select", book, "--out", tmp_path / "copy.xlsx").status for _ in range(2)] == [0, 0]
    assert "Dashboard" not in sheet_names(book)


def test_out_spares_a_copy_that_was_worked_on_and_a_workbook_solved_in_place(book, run, tmp_path):
    copy, master = tmp_path / "copy.xlsx", write_book(tmp_path / "master.xlsx", small_book())
    run("select", book, "--out", copy)
    edit(copy, lambda workbook: workbook.create_sheet("My notes"))
    run("select", master)
    for path in (copy, master):
        before = path.read_bytes()
        assert (run("select", book, "--out", path).status, path.read_bytes()) == (2, before)


@pytest.mark.parametrize("name", ["copy.xlsm", "copy.csv", "missing/copy.xlsx"])
def test_a_name_that_cannot_work_is_refused_before_solving(book, run, name):
    outcome = run("select", book, "--out", book.parent / name)
    assert (outcome.status, outcome.out, "cannot be written" in outcome.err) == (2, "", True)
