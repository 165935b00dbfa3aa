"""Replacing a run so that, whenever the writer dies, the folder holds one whole run.

The new run is written to `_staging`, and its run.json, written last, commits it. Only then does
the old run.json go, the tables move in, and the new run.json follow. A reader that finds no run.json
takes the committed run, each part from wherever it is; the next writer finishes the move. An object
store cannot rename a folder at once, so there a table moves file by file, and may lie in both places.
"""

import tempfile
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from orograph.errors import InputError, quoted
from orograph.graph.parallel import in_order
from orograph.io.stores.locations import LocalPath, Location
from orograph.io.stores.saved_runs import RECORD, REPORT, STAGING, record_in, require_run, whole_run
from orograph.runs.lock import LOCK, locked

_REPLACED = "_replaced.json"  # The old record, which says what to remove.
_MOVES_AT_ONCE = 8


def require_writable(folder: Location, overwrite: bool) -> None:
    """Stop unless a run may be saved to this folder.

    It must be new or hold only what a failed run left. With `overwrite` it may also be empty, or
    hold a run.
    """
    if not folder.exists():
        return
    if not folder.is_folder():
        raise InputError(f"{folder} is a file. A run needs a folder: choose another.")
    names = {child.name for child in folder.children()}
    is_run = whole_run(folder) is not None
    if not is_run and (foreign := names - {STAGING, LOCK}):
        raise InputError(
            f"{folder} is not an orograph run, and holds other files, such as "
            f"{quoted(min(foreign))}. They are never overwritten: choose another folder."
        )
    # What a failed first run left behind is no result, and must not stop its rerun.
    if not overwrite and (is_run or not names):
        raise InputError(
            f"{folder} exists. Add --overwrite to replace it, or choose another folder."
        )


def require_access(folder: Location) -> None:
    """Stop unless a trial write to the folder succeeds, since the work would otherwise be lost."""
    try:
        if isinstance(folder, LocalPath):
            nearest = next(path for path in (folder.path, *folder.path.parents) if path.exists())
            tempfile.TemporaryFile(dir=nearest).close()
        else:  # A store may grant this folder alone. What stays in the staging folder is no result.
            (probe := folder / STAGING / f"_{uuid.uuid4().hex}").write(b"")
            probe.remove()
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror or error}. Check the path and its "
            "permissions, or choose another folder."
        ) from error


@contextmanager
def publishing(folder: Location, overwrite: bool, tables: list[str]) -> Iterator[Location]:
    """Yield the folder to write a run to, run.json last, and then put it in place."""
    require_writable(folder, overwrite)
    staging = folder / STAGING
    with locked(folder) as require_lock:
        if whole_run(folder):  # It may have appeared while we waited.
            require_writable(folder, overwrite)
        _recover(folder)
        _require_no_clash(folder, tables)
        try:
            yield staging
            require_lock()
            if record_in(folder / RECORD):
                (staging / _REPLACED).write((folder / RECORD).read())
        except BaseException:
            require_lock()
            _discard(staging)
            raise
        _move_in(folder)


@contextmanager
def revising(folder: Location) -> Iterator[None]:
    """Keep other writers out while the caller loads a run and saves a change to it."""
    require_run(folder)
    with locked(folder):
        _recover(folder)
        yield


def finish_swap(folder: Location) -> None:
    """Move in a run whose writer died after it committed, so that its files stay put when read."""
    if not (folder / RECORD).exists() and record_in(folder / STAGING / RECORD):
        with locked(folder):
            _recover(folder)


def replace_report(folder: Location, page: Callable[[], str]) -> Location:
    """Write a run's page again, and return where it is."""
    with revising(folder):
        try:
            replace_files(folder, {REPORT: lambda: page().encode()}, folder / STAGING)
        finally:
            _discard(folder / STAGING)
    return folder / REPORT


def replace_files(
    folder: Location, files: Mapping[str, Callable[[], bytes]], drafts: Location
) -> None:
    """Replace these files in the folder, each with what its function returns.

    All are written to `drafts` before any is replaced, so a full disk leaves the earlier ones as
    they were.
    """
    draft = {name: drafts / f"_{name}.draft" for name in files}
    try:
        for name, content in files.items():
            draft[name].write(content())
        for name in files:
            (folder / name).remove()
            draft[name].move_to(folder / name)
    finally:
        for file in draft.values():
            file.remove()


def _recover(folder: Location) -> None:
    """Finish or clear away what a writer that died has left."""
    if not record_in(folder / RECORD) and record_in(folder / STAGING / RECORD):
        _move_in(folder)
    _discard(folder / STAGING)


def _require_no_clash(folder: Location, tables: list[str]) -> None:
    """Stop if a new table would overwrite something that is no part of the folder's run."""
    ours = _parts(record_in(folder / RECORD))
    for name in tables:
        if name not in ours and (folder / name).exists():
            raise InputError(
                f"{folder / name} is not part of the run there, and would be overwritten. "
                "Choose another folder."
            )


def _parts(record: dict[str, Any] | None) -> list[str]:
    """Return the names of the tables and files that a run owns.

    A record is a file like any other, so names that could be paths are left out.
    """
    names = [*record.get("tables", ()), *record.get("files", ()), REPORT] if record else []
    return [
        name
        for name in dict.fromkeys(names)
        if name.replace(".", "_", 1).isidentifier() and name[0] != "."
    ]


def _move_in(folder: Location) -> None:
    """Put the committed run in place. Safe to repeat from any point."""
    staging = folder / STAGING
    record = record_in(staging / RECORD) or {}
    (folder / RECORD).remove()
    kept = {*record["tables"], *record.get("files", ())}
    for name in dict.fromkeys(_parts(record_in(staging / _REPLACED)) + _parts(record)):
        new, moving = staging / name, staging / f"_moving_{name}"
        is_staged = new.exists()
        if name not in kept or (is_staged and not moving.exists()):
            _set_aside(folder / name, staging / f"_old_{name}")
        if is_staged and new.is_folder() and not new.renames_atomically:
            moving.write(b"")
            _move_files(new, folder / name)
        elif is_staged:
            new.move_to(folder / name)
    (staging / RECORD).move_to(folder / RECORD)
    _discard(staging)


def _set_aside(old: Location, trash: Location) -> None:
    """Move an old table or file to `trash` if renaming is instant, and else remove it.

    Renaming leaves the folder without its run.json for less long.
    """
    if old.renames_atomically and old.exists():
        old.move_to(trash)
    else:
        old.remove()


def _move_files(new: Location, place: Location) -> None:
    """Move a table's files one by one from `new` to `place`, several at a time.

    The store copies each within itself, so no byte passes through the driver.
    """
    arrived = {file.name for file in place.children()} if place.exists() else set()

    def move(file: Location) -> None:
        if file.name in arrived:  # By a writer that died before it removed the original.
            (place / file.name).remove()
        file.move_to(place / file.name)

    list(in_order(move, new.children(), _MOVES_AT_ONCE))


def _discard(staging: Location) -> None:
    (staging / RECORD).remove()  # First, or half a folder could pass for a committed run.
    staging.remove()
