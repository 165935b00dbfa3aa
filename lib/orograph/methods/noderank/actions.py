"""Reading the log: who acted on whose message, when, and how."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import functions as F

from orograph.errors import InputError, quoted
from orograph.io import column_names
from orograph.io.inputs.edges import EdgeTable, clean_edges
from orograph.io.inputs.opening import open_input
from orograph.io.inputs.pairs import Input, as_input
from orograph.io.schema.conventions import gephi_column
from orograph.io.schema.roles import match_roles
from orograph.io.schema.sample import Sample
from orograph.io.schema.unused import unused_columns
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.io.values.ids import with_ids
from orograph.io.values.time_columns import with_times
from orograph.journal import warn
from orograph.methods.noderank.options import RanksActions
from orograph.methods.noderank.weights import KNOWN_KINDS, kind_of
from orograph.options.shared import TextOptions
from orograph.spark.scratch import Scratch

_MOST_KINDS = 200


@dataclass(frozen=True)
class ActionLog:
    edges: EdgeTable  # src is the actor, dst the informer; time; and kind, a place in `kinds`.
    kinds: dict[str, int]  # The rows of each, commonest first. Empty without an action column.
    record: dict[str, Any]


def read_actions(options: RanksActions, needs_kinds: bool) -> Input:
    """Open the log and match its columns to actor, informer, time and, if it has one, action.

    Only with `needs_kinds` is an action column of another name looked for.
    """
    flags = {role: getattr(options, role) for role in ("actor", "informer", "time", "action")}
    sample = open_input(options.table, "actions", flags, options.text)
    if flags["action"] is None and "action" not in map(str.casefold, sample.table.columns):
        del flags["action"]
    columns = match_roles(sample, flags)
    if "action" not in columns and needs_kinds:
        is_asked = options.weights is not None or getattr(options, "only_action", None) is not None
        columns |= _action_column(sample, unused_columns(sample, columns)[:50], is_asked)
    return as_input(sample, flags, is_directed=True, columns=columns)


def _action_column(sample: Sample, unused: list[str], is_asked: bool) -> dict[str, str]:
    """Return {"action": column} for the unused column that holds the kinds of action, or {}.

    It is found by its name or its values. If `is_asked`, as when an option speaks of kinds, the
    first unused column will do.
    """
    kinds = {
        column: set(map(kind_of, sample.values(column)))
        for column in unused
        if not (sample.is_empty(column) or sample.is_index(column))
        and column != gephi_column(sample, [column])
    }
    known = [column for column in kinds if kinds[column] & KNOWN_KINDS and len(kinds[column]) <= 20]
    named = column_names.named(list(kinds), column_names.ACTIONS)
    found = [c for c in named if c in known] or known or named or (list(kinds) if is_asked else [])
    if found:
        return {"action": found[0]}
    for column in kinds:
        if 1 < len(kinds[column]) <= min(20, len(sample.texts(column)) // 2):
            warn(
                f"{sample.table.name}: every action weighs 1. If the column {quoted(column)} holds "
                f"their kinds, set --action {quoted(column)}."
            )
            break
    return {}


def clean_actions(
    source: Input, options: TextOptions, only: str | None, scratch: Scratch
) -> ActionLog:
    """Return the checked log, with only the actions of the kind `only` if that is given.

    The work stays on the table's engine. Rows that are left out are counted in `source.record`.
    """
    table = with_ids(source.table, "actor", "informer", one_space=True)
    table, times = with_times(table, options, scratch)
    source.record["times"], rows = times.description, times.timed_rows
    if rows < source.rows:
        source.leave_out("no_date", source.rows - rows, "without a time")
    table, kinds = table.apply(_kinds_on_driver, _kinds_on_spark)
    table = table.select(src="actor", dst="informer", time="time", kind="kind")
    if only is not None:
        if only not in kinds:
            raise InputError(
                f"{table.name} has no action of the kind {quoted(only)}. "
                + (
                    f"Set --only-action to one of {', '.join(map(quoted, list(kinds)[:10]))}."
                    if kinds
                    else "It needs a column of actions for --only-action."
                )
            )
        table, rows = of_kind(table, list(kinds).index(only)), kinds[only]
        source.leave_out("of_other_kinds", times.timed_rows - rows)
    edges = clean_edges(replace(source, table=table, rows=rows))
    if edges.table.count() == 0:
        raise InputError(
            f"In {table.name}, nobody acts on another's message. Check --actor and --informer."
        )
    return ActionLog(edges, kinds, source.record)


def of_kind(table: Table, kind: int) -> Table:
    """Return the rows whose column kind has this number."""
    return table.filter(lambda column: column("kind") == kind)


def _kinds_on_spark(table: SparkTable) -> tuple[Table, dict[str, int]]:
    """Return the table with the numbered column kind, and each kind's count of rows."""
    if "action" not in table.columns:
        return table.with_column("kind", F.lit(0)), {}
    text = F.coalesce(F.col("action").cast("string"), F.lit(""))
    found = table.data.groupBy(text).count().head(_MOST_KINDS + 1)
    kinds, number = _number_kinds(table, {row[0]: row[1] for row in found})
    lookup = F.create_map(*(F.lit(item) for entry in number.items() for item in entry))
    return table.with_column("kind", lookup[text]), kinds


def _kinds_on_driver(table: ArrowTable) -> tuple[Table, dict[str, int]]:
    """Return the table with the numbered column kind, and each kind's count of rows."""
    if "action" not in table.columns:
        return table.with_column("kind", np.zeros(table.count(), np.int32)), {}
    try:
        encoded = table.data["action"].cast(pa.string()).fill_null("").combine_chunks()
    except pa.ArrowException:
        raise _not_kinds(table, "are not text") from None
    encoded = pc.dictionary_encode(encoded)
    spelling = encoded.indices.to_numpy()
    spellings = encoded.dictionary[: _MOST_KINDS + 1].to_pylist()
    rows = dict(zip(spellings, np.bincount(spelling).tolist(), strict=False))
    kinds, number = _number_kinds(table, rows)
    kind = np.array(list(number.values()), np.int32)[spelling]
    return table.with_column("kind", kind), kinds


def _number_kinds(table: Table, rows: dict[str, int]) -> tuple[dict[str, int], dict[str, int]]:
    """Return each kind's count of rows, commonest first, and each spelling's place in that order.

    `rows` has the count of each spelling.
    """
    if len(rows) > _MOST_KINDS:
        raise _not_kinds(table, f"take over {_MOST_KINDS} values, such as {quoted(min(rows))}")
    totals: Counter[str] = Counter()
    for spelling, count in rows.items():
        totals[kind_of(spelling)] += count
    order = sorted(totals, key=lambda kind: (-totals[kind], kind))
    return {kind: totals[kind] for kind in order}, {s: order.index(kind_of(s)) for s in rows}


def _not_kinds(table: Table, fault: str) -> InputError:
    """Return the error for an action column that cannot hold kinds."""
    return InputError(
        f"The actions in {table.name} {fault}. Choose the column of kinds, such as RT, RE and MT, "
        "with --action, or rank without it by --no-action-weights."
    )
