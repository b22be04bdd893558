"""`check`: every input problem at once, and whether the saved results still match the inputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

from xlportfolio.analyses import ANALYSES
from xlportfolio.analyses.analysis import Request
from xlportfolio.tables.cells import Book, Ref
from xlportfolio.tables.reader import Reader
from xlportfolio.wording import counted, listing
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.layouts import layout_of
from xlportfolio.workbook.marks import Mark
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.portfolio.read.judgments import other_sheets


@dataclass(frozen=True)
class Staleness:
    """Whether the result sheets in a workbook still match its inputs."""

    stale: list[str]
    """The result sheets whose inputs have changed."""
    sentences: list[str]
    """One for each group of result sheets, stale or up to date."""


@dataclass(frozen=True)
class Checked:
    """What `check` has to say about input in which it found no problem."""

    summary: str
    warnings: list[str]
    notes: list[str]
    """Without the warnings."""


def check_inputs(request: Request) -> Checked:
    """What the book holds, and what is odd in it. Raises InputError if it has problems."""
    reader, layout = Reader(request.book), layout_of(request.book)
    if layout is PORTFOLIO:
        holds, warnings = _portfolio(reader, request)
    else:
        method = ANALYSES[layout.name].method
        assert method.holds
        holds, warnings = method.holds(method.read(reader, request.settings)), []
    warnings = [*warnings, *reader.findings.warnings]
    notes = [note for note in reader.findings.notes if note not in warnings]
    return Checked(f"No problems found in {holds}.", warnings, notes)


def _portfolio(reader: Reader, request: Request) -> tuple[str, Sequence[str]]:
    # Imported here, so that a run loads only its own analysis.
    from xlportfolio.workbook.portfolio.read.approved import approved_starts
    from xlportfolio.workbook.portfolio.read.book import read_portfolio, read_weighting
    from xlportfolio.workbook.portfolio.read.fronts import tradeoff_of
    from xlportfolio.workbook.portfolio.read.uncertainty import read_uncertainty
    from xlportfolio.workbook.portfolio.read.what_if import read_what_if

    probe = Reader(request.book)
    has_projects = any(
        probe.has(schema) and not ((table := probe.table(schema)) and not table.rows)
        for schema in (sheets.BUDGETS, sheets.PROJECTS)
    )
    listed = probe.table(sheets.CRITERIA)
    if has_projects or not (listed and listed.rows):
        portfolio = read_portfolio(reader, request.settings)
        problem, weighting = portfolio.problem, portfolio.weighting
        read_uncertainty(reader, portfolio)
        approved_starts(portfolio.approved, problem)
        tradeoff_of(portfolio, reader.findings, fewest=1)
        if reader.has(sheets.SCENARIOS) or portfolio.settings.ref(sheets.SWEEP):
            # Reading claims columns, so each has its own reader.
            read_what_if(Reader(request.book, reader.findings), request.settings)
        reader.findings.raise_errors()
        for doubt in portfolio.doubts(portfolio.suspects):
            reader.findings.note(Ref(""), doubt)
        others = [
            counted(len(problem.projects), "project"),
            counted(len(problem.periods), "period"),
        ]
    else:
        weighting, others = read_weighting(reader, request.settings), ["no projects"]
    size = len(weighting.leaves)
    holds = listing([f"{size} criteri{'on' if size == 1 else 'a'}", *others])
    return holds, weighting.warnings


def _called(analysis: str) -> str:
    """An analysis's label and command, or the bare name if this version does not know it."""
    return f"{ANALYSES[analysis].label} ({analysis})" if analysis in ANALYSES else analysis


def input_fingerprints(book: Book, layout: Layout) -> Mapping[str, str]:
    """A hash of every input table by its name, whichever analysis reads it."""
    reader = Reader(book)
    for schema in (*layout.sheets, *layout.on_request):
        reader.table(schema)
    if sheets.JUDGMENTS in layout.sheets:
        other_sheets(reader)
    return reader.fingerprints()


def check_results(request: Request, marks: Iterable[Mark]) -> Staleness:
    """Compare the input hashes saved in each result sheet's mark with those of the book now."""
    fingerprints = cache(partial(input_fingerprints, request.book))
    runs: dict[tuple[str, tuple[str, ...], bool], list[str]] = {}
    for mark in filter(lambda mark: mark.digests, marks):
        now = fingerprints(
            ANALYSES[mark.analysis].layout if mark.analysis in ANALYSES else PORTFOLIO
        )
        changed = tuple(name for name, digest in mark.digests.items() if now.get(name) != digest)
        runs.setdefault((mark.analysis, changed, mark.adjusted), []).append(mark.name)
    found = Staleness([], [])
    for (analysis, changed, adjusted), names in runs.items():
        if changed:
            found.stale.extend(names)
            state = f"stale, since {listing(changed)} changed. Run {_called(analysis)} again"
        elif adjusted:
            state = "up to date, but made with settings or tables given for that run only"
        else:
            state = "up to date"
        found.sentences.append(f"{listing(names)}: {state}.")
    return found
