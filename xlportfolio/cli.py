"""The `xlportfolio` command."""

import argparse
import gc
import io
import json
import os
import sys
import time
from collections.abc import Sequence
from dataclasses import replace

from xlportfolio.analyses import ANALYSES
from xlportfolio.analyses.analysis import Request
from xlportfolio.analyses.check import check_inputs, check_results
from xlportfolio.analyses.new import new_workbook
from xlportfolio.analyses.output import destination, page_destination, with_result
from xlportfolio.clock import Progress
from xlportfolio.options import SET_UP, command_parser
from xlportfolio.solver.highs import SolverError
from xlportfolio.tables.findings import InputError
from xlportfolio.wording import counted
from xlportfolio.workbook.create import workbook_of
from xlportfolio.workbook.files.save import Saved, SaveError, require_writable_folder
from xlportfolio.workbook.files.source import Source, open_source
from xlportfolio.workbook.pairs import with_pairs
from xlportfolio.workbook.stand_ins import with_stand_ins
from xlportfolio.workers import Workers

ANSWER, NO_ANSWER, BAD_INPUT, FAILED, INTERRUPTED = 0, 1, 2, 3, 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(200_000)  # collecting less often saves a fifth of a large run
    options = command_parser().parse_args(arguments)
    actions = {"new": _new, "check": _check, **dict.fromkeys(SET_UP, _set_up)}
    try:
        return actions.get(options.command, _run)(options)
    except InputError as error:
        if len(error.problems) > 1:
            _warn(f"{counted(len(error.problems), 'problem')} to mend:")
        _warn(str(error))
        return BAD_INPUT
    except (SaveError, SolverError) as error:
        _warn(str(error))
        return FAILED
    except KeyboardInterrupt:
        _warn("Stopped.")
        return INTERRUPTED


def _say(message: str) -> None:
    try:
        print(message, flush=True)
    except BrokenPipeError:  # the reader has had enough, as `head` does; the file is still saved
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _warn(message: str) -> None:
    print(message, file=sys.stderr)


def _tell_saved(saved: Saved, message: str, quietly: bool = False) -> None:
    if saved.warning:
        _warn(saved.warning)
    (_warn if quietly else _say)(message.format(saved.path))


def _open(options: argparse.Namespace) -> tuple[Request, Source]:
    source = open_source(options.book)
    book, stand_ins = with_stand_ins(
        source.book, options.budget, options.maximize, options.minimize
    )
    return Request(book, dict(options.set), stand_ins), source


def _new(options: argparse.Namespace) -> int:
    listed = open_source(options.list).book if options.list else None
    saved = new_workbook(
        options.book,
        options.example,
        listed,
        options.criteria.split(";"),
        options.pairs,
        options.person,
        options.template,
    )
    _tell_saved(saved, "Made {}. Its Start sheet says what to do next.")
    if listed and not options.criteria:
        _say("Each column of numbers is a criterion to maximise: check that on the Criteria sheet.")
    return ANSWER


def _check(options: argparse.Namespace) -> int:
    request, source = _open(options)
    for line in check_results(request, source.marks).sentences:
        _say(line)
    summary, notes = check_inputs(request)
    for note in notes:
        _warn(f"Note: {note}")
    _say(summary)
    return ANSWER


def _run(options: argparse.Namespace) -> int:
    request, source = _open(options)
    if options.pairs or options.person:
        return _pairs(options, source)
    place = destination(source, options.out) if options.out or not options.json else None
    page = page_destination(options.html) if options.html else None
    for each in filter(None, (place, page)):
        require_writable_folder(each.path)
    request = replace(request, workers=Workers(options.workers, options.scheduler))
    run = ANALYSES[options.command].run(request, _progress(), writes=bool(place))
    result = run.answer.result
    for note in result.notes:
        _warn(f"Note: {note}")
    _say(
        json.dumps(result.to_dict(), allow_nan=False) if options.json else run.answer.summary,
    )
    if place:
        _tell_saved(place.save(with_result(run, request, source)), "Saved in {}.", options.json)
    if page and (text := run.page()):
        _tell_saved(page.save(text), "Open {} in a browser to explore.", options.json)
    elif page:
        _warn(run.NO_PAGE)
    return ANSWER if result.status in ("optimal", "feasible") else NO_ANSWER


def _pairs(options: argparse.Namespace, source: Source) -> int:
    if options.json:
        raise InputError(
            "Laying out pairs works out no weights, so there is no JSON. Leave out --json."
        )
    place = destination(source, options.out)
    data, added = with_pairs(
        source.data or workbook_of(source.book), source.path.name, options.person
    )
    if not added and data == place.existing:
        _say("Every pair has a row on the Judgments sheet already.")
    else:
        message = (
            f"Added {counted(added, 'pair')} to the Judgments sheet of {{}}. Fill in Ratio, "
            "then run ahp."
        )
        _tell_saved(place.save(data), message)
    return ANSWER


def _set_up(options: argparse.Namespace) -> int:
    # Imported here, since xlwings and pyOpenVBA would double the start-up time of an analysis.
    from xlportfolio.excel import doctor, install
    from xlportfolio.excel.machine import Machine

    if options.command == "doctor":
        return ANSWER if doctor.report(Machine.this(), _say) else NO_ANSWER
    if options.into:
        lines = install.write_into(options.into)
    else:
        lines = (install.install if options.command == "install" else install.uninstall)(
            Machine.this()
        )
    _say("\n".join(lines))
    return ANSWER


def _progress() -> Progress:
    last = time.monotonic()

    def show(message: str) -> None:
        nonlocal last
        if time.monotonic() - last >= 5:
            last = time.monotonic()
            _warn(message)

    return show
