"""`preview`: how a command would read a table, from its first rows."""

import os
import shlex
from dataclasses import dataclass, replace
from typing import Any

from orograph.api.preview_options import NamesColumns, PreviewOptions
from orograph.api.trial_readers import READERS
from orograph.errors import InputError, counted, redact
from orograph.io import column_names
from orograph.io.inputs.opening import open_input, open_table, prepared
from orograph.io.inputs.pairs import Input, as_input
from orograph.io.schema.roles import weight_among
from orograph.io.schema.sample import Sample
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.journal import Listener, listener, listening, recording
from orograph.methods import commands
from orograph.options.declaration import names_in
from orograph.options.shared import ReadsNumbers, TextOptions
from orograph.report.cells import Cell, printable
from orograph.report.content import Listing, describe_columns, describe_steps
from orograph.report.terminal import aligned
from orograph.runs.choose_engine import preview_engine
from orograph.runs.public import public
from orograph.runs.running import Run
from orograph.spark.failures import translating_errors
from orograph.spelling import flag_of

_SHOWN_ROWS = 5
_SHOWN_COLUMNS = 100  # People preview to learn the names, but a matrix may have thousands.
_ENDS = {"src": None, "dst": None}
# A study reads its table as its method does.
_METHODS = {
    "study landscape": "peaks", "study stability": "peaks", "study noderank": "noderank",
    "study pag": "pag", "study communities": "communities",
}  # fmt: skip
_COMMAND_OF = {
    "follower": "peaks", "account": "peaks", "account_separator": "peaks",
    "informer": "noderank",
    "artifact": "pag", "src": "islands", "dst": "islands",
}  # fmt: skip
_SEPARATORS = {"\t": "tabs", " ": "blanks", ",": "commas", ";": "semicolons"}


@dataclass(frozen=True, repr=False)
class Preview:
    """How a table is read. Printing it shows all of this."""

    format: str
    columns: dict[str, str]  # By role.
    unused: list[str]
    rows: list[dict[str, Any]]  # The first few, by role.
    warnings: list[str]
    command: str
    _summary: list[str]

    def __repr__(self) -> str:
        cells: list[tuple[Cell, ...]] = [tuple(map(_cell, row.values())) for row in self.rows]
        heads = tuple(self.rows[0] if self.rows else self.columns)
        rows = aligned(Listing("First rows", heads, cells, len(cells)))
        warnings = [f"warning: {printable(warning)}" for warning in self.warnings]
        parts = (self._summary, rows, warnings, ["To run it:", f"  {printable(self.command)}"])
        return "\n\n".join("\n".join(part) for part in parts if part)


def _cell(value: Any) -> str | None:
    return None if value is None else str(value)


class _Quiet(Listener):
    """A listener that shows nothing, since the preview lists the warnings itself.

    It spells options as `reader` does: as flags or as Python's arguments.
    """

    def __init__(self, reader: Listener) -> None:
        self._reader = reader

    def spelt(self, message: str) -> str:
        return self._reader.spelt(message)

    def warned(self, message: str) -> None:
        pass


@public(PreviewOptions)
def preview(options: PreviewOptions) -> Preview:
    """Show how a command would read a table, without running it.

    Of a large table only the first rows are checked, so a run may still find faults further down.
    With `where` or `join`, all rows are read and counted.

    Returns:
        The `format`, the `columns` by role, those `unused`, the first `rows`, the `warnings`, and
        the `command` to run. Print it to see them all.

    Example:
        >>> import orograph as og, pathlib
        >>> _ = pathlib.Path("dump.csv").write_text("id,followee_id,follower_id\\n1,70,8\\n2,70,9\\n")
        >>> og.preview("dump.csv").columns
        {'follower': 'follower_id', 'account': 'followee_id'}
    """
    is_path = isinstance(options.table, str | os.PathLike)
    with (
        translating_errors(),
        listening(_Quiet(listener())),
        recording() as journal,
        preview_engine(options.table).in_use(),
    ):
        expected = tuple(role for pair in column_names.FAMILIES for role in pair)
        columns = {name: getattr(options, name) for name in names_in(NamesColumns)}
        names = (*expected, "time", "weight", *map(str, filter(None, columns.values())))
        # A condition may keep none of the first rows, and a join match none, so they take all.
        text = replace(options.text, is_preview=not (options.where or options.join), names=names)
        sample = open_table(options.table, "input", text)
        command = options.for_ or _named_command(options) or _likely_command(sample)
        method = _METHODS.get(command, command)
        kind, own = commands()[method], names_in(commands()[command])
        options.refuse_changed([n for n in columns if n not in own], f"is no option of {command}")
        given = columns | {name: getattr(options, name) for name in names_in(ReadsNumbers)}
        taken = {
            name: value for name, value in given.items() if name in own and name in names_in(kind)
        }
        if options.where or options.join or options.split:
            has_flag = any(columns[name] for name in columns if name != "label_column")
            sample = prepared(sample, has_flag)
        kept = sample.table
        table, needed = _first_rows(sample), _needed(method, sample)
        read = kind(table, **(taken | dict.fromkeys(("join", "split", "where"))), **needed)  # type: ignore[call-arg]
        source = READERS[method](Run(method, journal, {}), read)
        effect = [_effect(kept)] if options.where else []
    record = source.record
    described = _format(record) + ("; from its first rows" if record.get("is_sample") else "")
    return Preview(
        record.get("format", record["source"]),
        record["columns"],
        record.get("unused_columns", []),
        _shown_rows(source),
        journal.warnings,
        _command_line(command, record["source"] if is_path else "TABLE", taken | needed),
        [
            printable(f"{record['source']}: {described}"),
            printable(f"For {command}: {'; '.join(describe_columns(record, _SHOWN_COLUMNS))}"),
            *map(printable, describe_steps(record)),
            *effect,
        ],
    )


def _shown_rows(source: Input) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = source.table.head(_SHOWN_ROWS).to_pylist()
    if source.table.labels is not None:
        labels = source.table.labels.head(_SHOWN_ROWS).drop_columns("id").to_pylist()
        rows = [row | label for row, label in zip(rows, labels, strict=True)]
    return rows


def _effect(kept: Table) -> str:
    """Return a line on how many rows --where keeps, and how many files it skips."""
    rows, skipped = kept.count(), kept.details.get("files_skipped")
    total = counted(rows + kept.details["where"]["left_out"], "row")
    files = f", and skips {counted(skipped, 'file')}" if skipped else ""
    return listener().spelt(f"--where keeps {rows:,} of {total}{files}")


def _named_command(options: PreviewOptions) -> str | None:
    """Return the command that the given options for columns imply, if any."""
    if options.time is not None and (options.follower or options.account):
        return "timeline"
    named = (command for name, command in _COMMAND_OF.items() if getattr(options, name) is not None)
    return next(named, None)


def _first_rows(sample: Sample) -> Table:
    """Return a small table or a graph file whole, and of any other only the first rows."""
    table = sample.table
    if isinstance(table, ArrowTable) and (table.nodes is not None or table.count() <= 100_000):
        return table
    head = table.head(1000) if isinstance(table, SparkTable) else Sample(table).head
    is_whole = table.known_rows == len(head)
    return ArrowTable(table.name, head, details={**table.details, "is_sample": not is_whole})


def _likely_command(sample: Sample) -> str:
    """Return the command that the table's format and column names suggest."""
    from orograph.methods.pag.exports import find_export

    columns = sample.table.columns

    def has(pair: tuple[str, str]) -> bool:
        return all(column_names.named(columns, wanted) for wanted in column_names.FAMILIES[pair][0])

    if sample.table.nodes is not None and not sample.table.details["two_mode"]:
        return "islands"
    if has(("actor", "informer")) and column_names.named(columns, column_names.TIMES):
        return "noderank"
    if find_export(sample) or (
        has(("actor", "artifact")) and not column_names.named(columns, ["user"])
    ):
        return "pag"
    return "islands" if has(("src", "dst")) or column_names.twins(columns) else "peaks"


def _needed(command: str, sample: Sample) -> dict[str, Any]:
    """Return the options without which the command would stop on this table."""
    if command != "islands":
        return {}
    try:
        with listening(_Quiet(listener())), recording():
            read = as_input(open_input(_first_rows(sample), "edges", _ENDS, TextOptions()), _ENDS)
    except InputError:
        return {}
    unused = read.record.get("unused_columns", [])
    is_matrix = "layout" in read.record and "weight" in unused
    return {} if is_matrix or weight_among(sample, unused) else {"value_by": "degree"}


def _format(record: dict[str, Any]) -> str:
    """Return how a file was read, in words: its format, encoding, separator, header and rows."""
    parts = [record.get("format", "a table"), record.get("convention"), record.get("encoding")]
    if sep := record.get("sep"):
        parts.append(f"cells between {_SEPARATORS.get(sep, repr(sep))}")
    if "header" in record:
        parts.append("a header" if record["header"] else "no header")
    if not record.get("is_sample"):
        parts.append(counted(record["rows"], "row"))
    return ", ".join(filter(None, parts))


def _command_line(command: str, path: str, options: dict[str, Any]) -> str:
    """Return the shell command that runs `command` on this path with these options."""
    words = ["orograph", *command.split(), path]
    for name, value in options.items():
        if value is None or (name == "fold_ids" and not value):
            continue
        if isinstance(value, bool):
            words.append(flag_of(name if value else f"no_{name}"))
        elif name == "missing":
            words += [flag_of(name), ",".join(value)]
        else:
            for one in value if isinstance(value, list) else [value]:
                words += [flag_of(name), _as_word(one)]
    return shlex.join(words)


def _as_word(value: Any) -> str:
    """Return an option's value as the command line takes it. A DataFrame has no such form."""
    if isinstance(value, tuple):
        return ":".join(map(_as_word, value))
    if not isinstance(value, str | int | os.PathLike):
        return "TABLE"
    return "tab" if value == "\t" else redact(str(value))
