"""Where a result goes on disk, decided before the solve so that no work is wasted."""

import io
import logging
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from xlportfolio.analyses import ANALYSES
from xlportfolio.analyses.analysis import Request, Run
from xlportfolio.analyses.check import input_fingerprints
from xlportfolio.report.explorer.data import GENERATOR
from xlportfolio.tables.findings import InputError
from xlportfolio.workbook.create import workbook_of
from xlportfolio.workbook.files.save import Saved, names_beside, require_writable_folder, save
from xlportfolio.workbook.files.source import Source
from xlportfolio.workbook.files.xlsx import read_xlsx, reading
from xlportfolio.workbook.ooxml.document import Document
from xlportfolio.workbook.ooxml.graft import graft
from xlportfolio.workbook.portfolio.matrices import with_collected

_log = logging.getLogger(__name__)

_COPY = b"xlportfolio copy"
"""The zip comment of a copy. Any program that saves the file drops it, so a file that still has
it holds nothing that cannot be made again."""


@dataclass(frozen=True)
class Destination:
    """A file that may be written, since it is new, the input itself, or our own output."""

    path: Path
    existing: bytes | None
    """What the file holds now, and must still hold when it is replaced."""
    copy: bool
    """It is a copy of the input, which is stamped so that a later run may replace it."""

    def save(self, data: bytes) -> Saved:
        """Write the file. The result says where it went, which may be beside `path`."""
        if self.copy:
            stream = io.BytesIO(data)
            with zipfile.ZipFile(stream, "a") as file:
                file.comment = _COPY
            data = stream.getvalue()
        _log.info("Writing %d bytes to %s", len(data), self.path)
        return save(data, self.path, self.existing)


@dataclass(frozen=True)
class Outputs:
    """Where a run's workbook, interactive page and slides go. Each may be None."""

    workbook: Destination | None
    page: Destination | None
    slides: Destination | None

    @classmethod
    def checked(
        cls, workbook: Destination | None, html: Path | None, pptx: Path | None
    ) -> "Outputs":
        """Raises now if a file could not be written later."""
        page = page_destination(html) if html else None
        slides = _copy_at(pptx, ".pptx") if pptx else None
        for each in filter(None, (workbook, page, slides)):
            require_writable_folder(each.path)
        return cls(workbook, page, slides)

    def save(
        self, run: Run[Any], request: Request, source: Source | None
    ) -> Iterator[tuple[Saved | None, str]]:
        """Write the files, yielding each with a message. None stands for a page with no content."""
        if self.workbook:
            saved = self.workbook.save(with_result(run, request, source))
            yield saved, f"Saved in {saved.path}."
        if self.slides:
            saved = self.slides.save(run.slides())
            yield saved, f"The slides are in {saved.path}."
        if self.page and (text := run.page()):
            saved = self.page.save(text)
            yield saved, f"Open {saved.path} in a browser to explore."
        elif self.page:
            yield None, run.NO_PAGE


def destination(source: Source | None, out: Path | None) -> Destination:
    """Where the workbook goes. Raises InputError if `out` may not be written.

    Without `out`, that is the source itself, or an .xlsx beside a source of another format.
    """
    if (
        source
        and source.data is not None
        and (out is None or (out.exists() and out.samefile(source.path)))
    ):
        return Destination(out or source.path, source.data, copy=False)
    if out is None:
        assert source
        path = source.path.resolve()
        path = path.parent / f"{path.name if path.is_dir() else path.stem}.xlsx"
        return copy_beside(path)
    return _copy_at(out, source.path.suffix.lower() if source and source.data else ".xlsx")


def copy_beside(path: Path) -> Destination:
    """At this path or, if that holds someone's work, at the first free name beside it."""
    return next(filter(None, map(_for_a_copy, chain([path], names_beside(path)))))


def _copy_at(out: Path, ending: str) -> Destination:
    check_new_name(out, ending)
    if place := _for_a_copy(out):
        return place
    raise InputError(
        f"{out} exists and may hold someone's work, so it is not replaced. Choose another name, "
        "or delete it."
    )


def page_destination(path: Path) -> Destination:
    """Where the interactive page goes. Raises InputError if it would replace any other file."""
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"{path} cannot be written: a page needs a name that ends in .html.")
    check_new_name(path, path.suffix.lower())
    try:
        existing = path.read_bytes() if path.exists() else None
    except OSError as error:
        raise InputError(f"{path} cannot be replaced: {error.strerror}.") from error
    if existing and GENERATOR.encode() not in existing[:1000]:
        raise InputError(
            f"{path} exists and is not one of our pages, so it is not replaced. Choose another "
            "name, or delete it."
        )
    return Destination(path, existing, copy=False)


def _for_a_copy(path: Path) -> Destination | None:
    """None unless the file is missing, empty, or a copy of ours that nobody has saved since."""
    try:
        existing = path.read_bytes() if path.exists() else None
    except OSError:
        return None
    return (
        Destination(path, existing, copy=True) if not existing or existing.endswith(_COPY) else None
    )


def check_new_name(path: Path, ending: str) -> None:
    """Raise InputError unless `path` can name a file with this ending, in a folder that exists."""
    if path.suffix.lower() != ending or path.is_dir():
        program = "PowerPoint" if ending == ".pptx" else "Excel"
        raise InputError(
            f"{path} cannot be written: {program} needs a file whose name ends in {ending}."
        )
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")


def collect_into(source: Source, folder: Path) -> tuple[Source, list[str]]:
    """The source with the judgments of the copies in a folder, and what each of them gave."""
    data, lines = with_collected(source.data or workbook_of(source.book), source.path, folder)
    return replace(source, book=read_xlsx(data, source.path.name)[0], data=data), lines


def with_result(run: Run[Any], request: Request, source: Source | None) -> bytes:
    """The user's workbook with the result in it, or a new one around tables that had none."""
    if source and source.data is not None:
        data = source.data
    else:
        layout = ANALYSES[run.analysis].layout
        data = workbook_of(request.book, layout)
        written = input_fingerprints(read_xlsx(data, "the new workbook")[0], layout)
        digests = {name: written[name] for name in run.digests}
        run = replace(run, digests=digests, adjustments=replace(request, stand_ins=()).adjustments)
    document = Document(data)
    sheets = run.sheets(document.placement())
    with reading(source.path.name if source else "the new workbook"):
        graft(document, sheets)
        return document.to_bytes()
