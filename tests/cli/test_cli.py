"""The command's options, output and exit statuses."""

import csv
import errno
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

import xlportfolio
from tests.support.books import edit, rows_of, sheet_names, small_book, write_book
from xlportfolio.cli import main


def write_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def test_json_has_the_public_keys_and_writes_no_file(book, run):
    before, outcome = book.read_bytes(), run("select", book, "--json")
    assert outcome.json == {
        "status": "optimal",
        "notes": [],
        "warnings": [],
        "objective": pytest.approx(19 / 31),
        "gap": 0,
        "cost": 100,
        "totals": {"NPV": 19},
        "selected": [{"project": name, "period": "2027"} for name in ("Solar roof", "Heat pump")],
        "spend": {"2027": 100},
        "shortfalls": {},
        "weights": {"NPV": 1},
        "scales": {"NPV": 31},
        "reasons": [],
        "results": {},
        "funding": [],
        "economics": {},
        "changes": [],
        "target_probability": {},
        "budget_probability": {},
        "probability_margin": None,
    }
    assert book.read_bytes() == before


def test_json_with_out_keeps_standard_output_clean(book, run, tmp_path):
    outcome = run("ahp", book, "--json", "--out", tmp_path / "copy.xlsx")
    assert (outcome.json["weights"], outcome.json["groups"][0]["parent"]) == ({"NPV": 1}, None)
    assert "Weights" in sheet_names(tmp_path / "copy.xlsx")


def test_no_plan_exits_with_1_and_still_prints_json(tmp_path, run):
    path = write_book(
        tmp_path / "b.xlsx", small_book(Criteria=[["Criterion", "Target"], ["NPV", 20]])
    )
    outcome = run("select", path, "--json")
    assert (outcome.status, outcome.json["status"], len(outcome.json["reasons"])) == (
        1,
        "infeasible",
        3,
    )
    assert run("select", path, "--json", "--set", "targets = soft").json["shortfalls"] == {"NPV": 1}


def test_a_misspelt_override_is_refused(book, run):
    outcome = run("select", book, "--set", "Time limt=5")
    assert (outcome.status, "Did you mean Time limit?" in outcome.err) == (2, True)


def test_a_bare_list_gets_a_workbook_that_stands_on_its_own(tmp_path, run):
    listed = write_csv(tmp_path / "list.csv", small_book()["Projects"])
    made, command = tmp_path / "list.xlsx", ("select", listed, "--budget", 100, "--maximize", "NPV")
    assert [made.name in run(*command).out for _ in range(2)] == [True, True]
    edit(made, lambda workbook: workbook.create_sheet("My notes"))
    assert "list (result).xlsx" in run(*command).out
    assert rows_of(made, "Projects") == small_book()["Projects"]
    assert run("check", made).out.startswith(
        "Dashboard, Plan, Adjust, Weights and Details: up to date.\n"
    )


def test_a_bare_list_in_a_workbook(tmp_path, run):
    path = write_book(tmp_path / "b.xlsx", {"Sheet1": small_book()["Projects"]})
    outcome = run("select", path, "--json", "--budget", 60, "--budget", 70, "--maximize", "NPV")
    assert outcome.json["spend"] == {"Period 1": 60, "Period 2": 70}


def test_an_option_never_silently_replaces_a_sheet(book, run):
    assert "Budget sheet already" in run("select", book, "--budget", 5).err


def test_a_folder_of_csv_files(tmp_path, run):
    folder = tmp_path / "plan"
    folder.mkdir()
    for name, rows in small_book().items():
        write_csv(folder / f"{name.lower()}.csv", rows)
    assert run("select", folder).status == 0
    assert xlportfolio.select(tmp_path / "plan.xlsx").totals == {"NPV": 19}
    write_csv(folder / "rule.csv", [["Rule", "Projects"]])
    assert "call it Rules?" in run("select", folder).err


def test_the_whole_process_needs_no_pandas_and_survives_a_narrow_console(tmp_path):
    path = write_book(
        tmp_path / "b.xlsx", small_book(Budget=[["Period", "Budget"], ["二〇二七", 100]])
    )
    program = (
        "import sys; sys.modules['pandas'] = None; sys.stdout.reconfigure(encoding='ascii'); "
        "import xlportfolio.__main__"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, "select", path], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")


def test_the_result_is_saved_even_if_nobody_reads_the_summary(book):
    command = [sys.executable, "-m", "xlportfolio", "select", book]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert "Dashboard" in sheet_names(book)


@pytest.mark.parametrize(
    ("error", "words"),
    [(MemoryError(), "not enough memory"), (KeyError("odd"), "Something went wrong")],
)
def test_an_unexpected_failure_is_one_sentence_and_a_log(
    error, words, book, run, monkeypatch, tmp_path
):
    def fail(*_):
        raise error

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("xlportfolio.analyses.select.select", fail)
    before, outcome = book.read_bytes(), run("select", book)
    [log], [line] = tmp_path.glob("*.log"), outcome.err.splitlines()
    assert (outcome.status, words in line, str(log) in line) == (3, True, True)
    assert "Traceback" in log.read_text(encoding="utf-8")
    assert book.read_bytes() == before


def test_verbose_logs_the_steps_and_changes_no_output(book, run):
    quiet, verbose = run("select", book, "--json"), run("select", book, "--json", "--verbose")
    assert verbose.out == quiet.out
    for words in ("read the input", "HiGHS, MILP", "select: optimal"):
        assert words in verbose.err
    assert run("select", book, "--json").err == quiet.err == ""


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL], ids=["posix", "windows"])
def test_a_closed_pipe_does_not_lose_the_result(book, code, monkeypatch, tmp_path):
    def closed(_):
        raise OSError(code, os.strerror(code))

    with (tmp_path / "out").open("w") as out:
        monkeypatch.setattr("sys.stdout", SimpleNamespace(write=closed, fileno=out.fileno))
        assert main(["select", str(book)]) == 0
    assert "Dashboard" in sheet_names(book)
