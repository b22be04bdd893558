"""Saving so that a file is always whole: either as it was, or complete."""

import contextlib
import os
import secrets
import shutil
import stat
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

_DRAFT = ".xlportfolio-{}.tmp"
_ABANDONED_SECONDS = 24 * 3600


class SaveError(OSError):
    """Nothing was saved, and nothing was changed."""


@dataclass(frozen=True)
class Saved:
    """Where the data went, which may be beside the file that was asked for."""

    path: Path
    warning: str | None = None
    """Why the file is not the one that was asked for."""


def save(data: bytes, path: Path, expected: bytes | None) -> Saved:
    """Replace a file that still holds `expected`, or make one. Failing that, save beside it."""
    require_writable_folder(path)
    _clear_drafts(path.resolve().parent)
    try:
        try:
            obstacle = _write(data, path.resolve(), expected)
        except PermissionError:
            if not path.exists():
                raise
            obstacle = "is locked, probably because it is open in Excel"
        if obstacle is None:
            return Saved(path)
        beside = next(name for name in names_beside(path) if not name.exists())
        if _write(data, beside, None):
            raise FileExistsError(0, f"{beside.name} is in the way")
    except OSError as error:
        raise SaveError(
            f"{path} could not be saved: {error.strerror or error}. No file was changed."
        ) from error
    return Saved(
        beside, f"{path.name} {obstacle}. It is unchanged, and the result is in {beside.name}."
    )


def require_writable_folder(path: Path) -> None:
    """Raise SaveError if the file's folder is read-only. Worth asking before a long solve."""
    folder = path.resolve().parent
    if folder.is_dir() and not os.access(
        folder, os.W_OK, effective_ids=os.access in os.supports_effective_ids
    ):
        raise SaveError(
            f"{path.name} cannot be saved, since the folder {folder} is read-only. No file was "
            "changed. Copy it to another folder, or save it there with --out."
        )


def _clear_drafts(folder: Path) -> None:
    """Delete old temporary files, which a run leaves behind when it is killed."""
    for draft in folder.glob(_DRAFT.format("[0-9a-f]" * 8)):
        with contextlib.suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()


def names_beside(path: Path) -> Iterator[Path]:
    """`plan (result).xlsx`, `plan (result 2).xlsx`…"""
    yield path.with_stem(f"{path.stem} (result)")
    for n in count(2):
        yield path.with_stem(f"{path.stem} (result {n})")


def _obstacle(path: Path, expected: bytes | None) -> str | None:
    if not path.exists():
        return None
    if any((path.parent / lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
        return "is open in Excel or another program, and was read as last saved"
    if not (os.access(path, os.W_OK) and path.stat().st_mode & stat.S_IWUSR):
        return "is read-only"
    if path.read_bytes() != expected:
        return "was changed by someone else during the run"
    return None


def _write(data: bytes, path: Path, expected: bytes | None) -> str | None:
    return write_whole(data, path, lambda: _obstacle(path, expected))


def write_whole(
    data: bytes, path: Path, obstacle: Callable[[], str | None] = lambda: None
) -> str | None:
    """Write atomically, through a temporary file. Returns None, or the obstacle that stopped it.

    `obstacle` is asked at the last moment before the file is replaced.
    """
    draft = path.with_name(_DRAFT.format(secrets.token_hex(4)))
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if reason := obstacle():
            return reason
        if path.exists():
            _copy_permissions(path, draft)
        draft.replace(path)
        return None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as the file system and our rights allow, so that colleagues keep their access."""
    with contextlib.suppress(OSError):
        shutil.copymode(old, new)
    if hasattr(os, "chown"):
        for owner in (-1, old.stat().st_uid):
            with contextlib.suppress(OSError):
                os.chown(new, owner, old.stat().st_gid)
