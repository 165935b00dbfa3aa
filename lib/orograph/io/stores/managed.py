"""Tables whose log says which rows are live. Their files alone also hold deleted or unfinished rows."""

import contextlib
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from orograph.errors import InputError
from orograph.io.stores.locations import LocalPath, Location, is_out_of_reach
from orograph.io.stores.versions import Versioned, pinned_folder
from orograph.journal import warn
from orograph.spark.failures import SPARK_ERRORS
from orograph.spark.session import has_session, has_settings, session

_LOGS = {
    "_delta_log": "Delta",
    ".hoodie": "Hudi",
    "metadata": "Iceberg",
    "_spark_metadata": "Structured Streaming",
}
_STREAM = _LOGS["_spark_metadata"]
_ICEBERG_VERSION = re.compile(r"v?(\d+)\b.*\.metadata\.json(\.gz)?")
_NO_CONNECTOR = re.compile(r"DATA_SOURCE_NOT_FOUND|Failed to find (the )?data source")


class Managed(NamedTuple):
    """A Delta, Hudi, Iceberg or Structured Streaming table, given by its folder."""

    kind: str
    root: Location

    def read(self) -> Versioned:
        """Return the live rows, through the session's connector, and the version they are of."""
        if is_out_of_reach(self.root):
            raise self.refusal("the Spark Connect server does not see this machine's disk")
        if self.kind == _STREAM:
            reader = session().read.format(_format_of_stream(self.root))
            return Versioned(reader.load(self.root.literal), {})
        if not (has_session() or has_settings()):
            raise self.refusal("there is no Spark session with its connector")
        start = _iceberg_start(self.root) if self.kind == "Iceberg" else self.root
        try:
            frame = session().read.format(self.kind.lower()).load(start.uri)
            _ = frame.schema  # Spark Connect looks only now.
        except SPARK_ERRORS as error:
            if _NO_CONNECTOR.search(str(error)):
                raise self.refusal("this Spark session lacks its connector") from error
            said = str(getattr(error, "java_exception", error)).strip().splitlines()[0]
            raise self.refusal(f"its connector said: {said.rstrip('.')}") from error
        if start is not self.root:
            warn(
                f"{self.root} was read as of its newest metadata, {start.name}. Only its catalogue "
                "knows whether that was committed: for certainty, give table:database.name."
            )
        return pinned_folder(self.kind.lower(), start, frame)

    def refusal(self, why: str) -> InputError:
        """Return the error that the table cannot be read as it was given, for the reason `why`."""
        return InputError(
            f"The files of the {self.kind} table {self.root} may hold rows that are deleted or "
            f"not committed, and {why}. Give the table's own folder to a session that has the "
            "connector, or its name in the catalogue as table:database.name, or pass a DataFrame "
            "of its rows."
        )


def table_at(folder: Location, names: Collection[str] = _LOGS) -> Managed | None:
    """Return the table whose log is in this folder, or None. `names` are its entries, if known."""
    for log, kind in _LOGS.items():
        if log in names and (folder / log).is_folder() and (kind != "Iceberg" or _versions(folder)):
            return Managed(kind, folder)
    return None


def refuse_table(folder: Location, names: Collection[str]) -> None:
    """Stop the run if a folder that is being listed as plain files is a table with a log."""
    if table := table_at(folder, names):
        raise table.refusal("the path takes it in as plain files")


def refuse_part_of_table(locations: list[Location]) -> None:
    """Stop the run if any location lies inside a table with a log."""
    # Of the many matches of a pattern in one remote folder, one will do.
    some = {
        at.uri if isinstance(at, LocalPath) else at.uri.rpartition("/")[0]: at for at in locations
    }
    for folder in {above.uri: above for at in some.values() for above in _above(at)}.values():
        with contextlib.suppress(OSError, *SPARK_ERRORS):  # We may not be allowed to look there.
            if table := table_at(folder):
                raise table.refusal("the path names only some of them")


def _above(location: Location) -> Iterator[Location]:
    """Yield the folders above a location, and for a local one also those above its real path."""
    linked = [LocalPath(location.path.resolve())] if isinstance(location, LocalPath) else []
    for at in (location, *linked):
        while parent := at.parent:
            yield (at := parent)


def _versions(root: Location) -> list[tuple[int, Location]]:
    """Return an Iceberg table's metadata files, each after its version number."""
    found = ((_ICEBERG_VERSION.fullmatch(c.name), c) for c in (root / "metadata").children())
    return [(int(match[1]), file) for match, file in found if match]


def _iceberg_start(root: Location) -> Location:
    """Return what to load an Iceberg table from: its folder, or else its newest metadata file.

    The folder serves if it has a version hint, as a table without a catalogue does.
    """
    if (root / "metadata" / "version-hint.text").exists():
        return root
    versions = _versions(root)
    last = max(number for number, _ in versions)
    newest = [file for number, file in versions if number == last]
    if len(newest) > 1 or sum(number == 0 for number, _ in versions) > 1:
        raise Managed("Iceberg", root).refusal("only its catalogue knows which version is current")
    return newest[0]


def _format_of_stream(root: Location) -> str:
    """Return the format of the files that a stream wrote. Spark follows its log by itself."""
    for file in root.files():
        for kind in ("parquet", "orc", "json"):
            if file.name.endswith(f".{kind}"):
                return kind
    raise Managed(_STREAM, root).refusal("it holds no Parquet, ORC or JSON")
