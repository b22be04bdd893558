"""What each command does, what it prints, and its exit status."""

import argparse
import gc
import json
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from xlportfolio.analyses import ANALYSES
from xlportfolio.analyses.analysis import Request
from xlportfolio.analyses.check import check_inputs, check_results
from xlportfolio.analyses.new import new_workbook
from xlportfolio.analyses.output import Outputs, collect_into, destination
from xlportfolio.analyses.setup import prepare
from xlportfolio.cli.console import (
    ANSWER,
    NO_ANSWER,
    allow_any_text,
    exit_status,
    say,
    warn,
)
from xlportfolio.cli.options import command_parser
from xlportfolio.cli.progress import progress_shown
from xlportfolio.excel.macro_template import macro_workbook
from xlportfolio.tables.findings import InputError
from xlportfolio.wording import counted, listing
from xlportfolio.workbook.create import workbook_of
from xlportfolio.workbook.files.save import Saved
from xlportfolio.workbook.files.source import Source, open_source
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.layouts import layout_of
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.portfolio.matrices import with_matrices
from xlportfolio.workbook.portfolio.pairs import with_pairs
from xlportfolio.workbook.stand_ins import Given, with_columns, with_stand_ins
from xlportfolio.workers import Workers


def run_command(arguments: Sequence[str] | None) -> int:
    """Parse and do one command, and return its exit status."""
    allow_any_text()
    options = command_parser().parse_args(arguments)
    with _logging(options.verbose):
        return exit_status(lambda: perform(options).status)


@dataclass(frozen=True)
class Performed:
    """How a command that raised nothing ended, and the files that it saved."""

    status: int = ANSWER
    saved: Sequence[Saved] = ()


def perform(options: argparse.Namespace) -> Performed:
    """Do a parsed command, and print what it has to say. Raises InputError and SaveError."""
    gc.set_threshold(200_000)  # collecting less often saves a fifth of a large run
    if options.command in ANALYSES:
        return _run(options)
    actions = {"new": _new, "setup": _setup, "check": _check, "approve": _approve}
    return actions.get(options.command, _install)(options)


@contextmanager
def _logging(verbose: bool) -> Iterator[None]:
    """Show the package's log on standard error while a command runs."""
    if not verbose:
        yield
        return
    logger, handler = logging.getLogger("xlportfolio"), logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("[%(relativeCreated)7.0f ms] %(message)s"))
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _tell_saved(saved: Saved, message: str, quietly: bool = False) -> None:
    if saved.warning:
        warn(saved.warning)
    (warn if quietly else say)(message)


def _given(options: argparse.Namespace) -> Given:
    return Given(options.budget, options.maximize, options.minimize, options.sheet, options.column)


def _request(options: argparse.Namespace, source: Source, layout: Layout) -> Request:
    book, stand_ins = with_stand_ins(source.book, layout, _given(options))
    return Request(book, dict(options.set), stand_ins)


def _new(options: argparse.Namespace) -> Performed:
    listed = None
    if options.list:
        given = Given(sheets=options.sheet, columns=options.column)
        listed = with_columns(open_source(options.list).book, PORTFOLIO, given)[0]
    elif options.sheet or options.column:
        raise InputError("--sheet and --column describe a list, so name one with --from.")
    saved, guesses = new_workbook(
        options.book,
        options.example,
        listed,
        options.criteria.split(";"),
        options.pairs,
        options.person,
        options.template,
        options.matrix,
        macro_workbook,
        options.add,
    )
    _tell_saved(saved, f"Made {saved.path}. Its Start sheet says what to do next.")
    for line in guesses:
        say(line)
    return Performed(saved=[saved])


def _setup(options: argparse.Namespace) -> Performed:
    source = open_source(options.book)
    place = destination(source, options.out) if options.out or not options.json else None
    ready = prepare(source, _given(options), dict(options.set), options.add)
    saved = place.save(ready.data) if place and ready.data != place.existing else None
    say(json.dumps(ready.json) if options.json else "\n".join(ready.lines))
    if saved:
        _tell_saved(saved, f"Saved in {saved.path}.", options.json)
    return Performed(saved=[saved] if saved else [])


def _approve(options: argparse.Namespace) -> Performed:
    from xlportfolio.analyses.approve import with_approval  # a run loads only its own models

    source = open_source(options.book)
    place = destination(source, options.out) if options.out or not options.json else None
    data, done = with_approval(source, dict(options.set), options.plan)
    saved = place.save(data) if place else None
    for warning in done.warnings:
        warn(f"Warning: {warning}")
    told = {"status": "approved", "notes": done.warnings + done.lines, "warnings": done.warnings}
    say(json.dumps(told) if options.json else "\n".join(done.lines))
    if saved:
        _tell_saved(saved, f"Saved in {saved.path}.", options.json)
    return Performed(saved=[saved] if saved else [])


def _check(options: argparse.Namespace) -> Performed:
    source = open_source(options.book)
    request = _request(options, source, layout_of(source.book))
    for line in check_results(request, source.marks).sentences:
        say(line)
    checked = check_inputs(request)
    for kind, texts in (("Warning", checked.warnings), ("Note", checked.notes)):
        for text in texts:
            warn(f"{kind}: {text}")
    say(checked.summary)
    return Performed()


def _run(options: argparse.Namespace) -> Performed:
    analysis = ANALYSES[options.command]
    source = open_source(options.book, analysis.layout.needed[0])
    if options.pairs or options.person or options.matrix:
        return _pairs(options, source)
    place = destination(source, options.out) if options.out or not options.json else None
    outputs = Outputs.checked(place, options.html, options.slides)
    if options.collect:
        source, collected = collect_into(source, options.collect)
        warn("\n".join(collected))
    request = _request(options, source, analysis.layout)
    request = replace(
        request, workers=Workers(options.workers, options.scheduler), plan=options.plan
    )
    with progress_shown() as progress:
        run = analysis.run(request, progress, writes=bool(place))
    result = run.answer.result
    for warning in result.warnings:
        warn(f"Warning: {warning}")
    say(json.dumps(result.to_dict(), allow_nan=False) if options.json else run.answer.summary)
    if run.plain_notes and not options.json:
        warn(f"{counted(len(run.plain_notes), 'note')} on the input and the run: see the workbook.")
    files = []
    for saved, message in outputs.save(run, request, source):
        if saved:
            files.append(saved)
            _tell_saved(saved, message, options.json)
        else:
            warn(message)
    return Performed(ANSWER if result.status not in ("infeasible", "unknown") else NO_ANSWER, files)


def _pairs(options: argparse.Namespace, source: Source) -> Performed:
    if options.json or options.collect or options.slides:
        raise InputError(
            "Laying out pairs works out no weights, so leave out --json, --collect and --slides."
        )
    place = destination(source, options.out)
    before = source.data or workbook_of(source.book)
    if options.matrix:
        data, names = with_matrices(before, source.path.name, options.person)
        added = f"the {'sheets' if len(names) > 1 else 'sheet'} {listing(names)}" if names else ""
        done, message = "Those sheets are there already.", "Fill in the yellow cells"
    else:
        data, count = with_pairs(before, source.path.name, options.person)
        added = f"{counted(count, 'pair')} to the Judgments sheet" if count else ""
        done, message = "Every pair has a row on the Judgments sheet already.", "Fill in Ratio"
    if not added and data == place.existing:
        say(done)
        return Performed()
    saved = place.save(data)
    _tell_saved(saved, f"Saved in {saved.path}.")
    say(f"Added {added or 'nothing'}. {message}, then run Weights (ahp).")
    return Performed(saved=[saved])


def _install(options: argparse.Namespace) -> Performed:
    # Imported here, since pyOpenVBA would add to the start-up time of an analysis.
    from xlportfolio.excel import doctor, install
    from xlportfolio.excel.machine import Machine
    from xlportfolio.excel.precompile import compile_searches

    if options.command == "doctor":
        return Performed(ANSWER if doctor.report(Machine.this(), say) else NO_ANSWER)
    if options.into:
        lines = install.write_into(options.into)
    else:
        lines = (install.install if options.command == "install" else install.uninstall)(
            Machine.this()
        )
    say("\n".join(lines))
    if options.command == "install" and not options.into:
        say("Preparing the searches, which takes a minute the first time…")
        compile_searches()
    return Performed()
