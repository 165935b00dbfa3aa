"""`compare`: how a landscape changed between two runs."""

import os
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, redact
from orograph.ids import find_ids, ids_at, one_array
from orograph.io.inputs.side_readers import read_optional
from orograph.io.inputs.side_tables import SideTable
from orograph.io.stores.locations import locate
from orograph.journal import stage, warn
from orograph.methods.landscape.over_time.changes import KINDS, find_changes, in_order, with_heights
from orograph.methods.landscape.over_time.movers import count_moves
from orograph.methods.landscape.over_time.options import CompareOptions, Peaks
from orograph.methods.landscape.over_time.result import CompareResult
from orograph.methods.landscape.over_time.run_movers import Compared, movers_between, nodes_of
from orograph.methods.landscape.resampling.noise import Resampled, with_noise
from orograph.methods.landscape.result import PeaksResult
from orograph.options.shared import TextOptions
from orograph.report.nouns import nouns_of
from orograph.runs.public import public
from orograph.runs.result import Result
from orograph.runs.running import Run, running
from orograph.runs.saving import open_run
from orograph.spark.session import using
from orograph.spelling import flag_of

_SHAPING = (
    "edges", "rng", "heights", "min_followers", "max_follows", "plateaus", "largest_component",
    "min_prominence", "metric",
)  # fmt: skip


@public(CompareOptions)
def compare(options: CompareOptions) -> CompareResult:
    """Find the nodes that rose or fell between two runs of `peaks`, and the peaks that changed.

    Returns:
        The `movers`, whose share of the followers changed by more than chance, by their p-values.
        Also the `changes` of peaks, the largest first. If both runs have resamples, those that
        exceed the noise are marked, and lead.

    Example:
        >>> import orograph as og, pandas as pd
        >>> monday = og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]}))
        >>> friday = og.peaks(pd.DataFrame({"fan": [1, 2, 2, 3], "artist": [7, 7, 8, 7]}))
        >>> og.compare(monday, friday).changes.select("id", "change").first()
        Row(id=7, change='gained')
    """
    spark = next(
        (run._spark for run in (options.new, options.old) if isinstance(run, Result)), None
    )
    with using(spark), running(options) as run:
        with stage("compare"):
            old, new = _open(run, "old", options.old), _open(run, "new", options.new)
            _warn_of_other_options(old.run["options"], new.run["options"])
            changes = find_changes(*(result._tables["peaks"].to_arrow() for result in (old, new)))
            was, now = (
                Compared(r.run, r._tables["nodes"].select(id="id", height="height").to_arrow())
                for r in (old, new)
            )
            nodes = nodes_of(was, now)
            changes = with_heights(changes, nodes)
            changes = _marked(changes, old, new)
            movers, run.findings["shares"] = movers_between(nodes, was, now, options.min_change)
            run.findings["nouns"] = _nouns(new.run)
            run.findings["pruned"] = any("all_peaks" in r._tables for r in (old, new))
            labels = read_optional(options.labels, "label", TextOptions())
            run.read(labels=labels)
            tables = {"movers": movers, "changes": changes, "nodes": nodes}
            ids = one_array(nodes["id"])
            if (names := _labels(ids, labels, new, old)) is not None:
                tables = {
                    name: table.add_column(1, "label", ids_at(names, find_ids(table["id"], ids)))
                    for name, table in tables.items()
                }
        counts = {kind: changes["change"].to_pylist().count(kind) for kind in KINDS} | {
            **count_moves(movers),
            "parent_changed": pc.sum(changes["parent_changed"], min_count=0).as_py(),
            "old_peaks": old.run["counts"]["peaks"],
            "new_peaks": new.run["counts"]["peaks"],
        }
        if "exceeds_noise" in changes.column_names:
            counts["exceed_noise"] = pc.sum(changes["exceeds_noise"], min_count=0).as_py()
        return CompareResult(run.record(counts), tables)


def _open(run: Run, name: str, given: Peaks) -> PeaksResult:
    """Return a run of `peaks`, given as a result or a folder, and record it as the input `name`."""
    source, result = "a result in Python", given
    if isinstance(given, str | os.PathLike):
        source, (record, tables) = redact(str(given)), open_run(locate(given))
        result = PeaksResult(record, tables) if record["command"] == "peaks" else given
    if not isinstance(result, PeaksResult):
        raise InputError(
            f"Only runs of peaks can be compared, and {source} is none. Give two of those."
        )
    run.inputs[name] = {"source": source, "started": result.run["started"]}
    return result


def _nouns(record: dict[str, Any]) -> dict[str, str | None]:
    """Return a run's words for a follower and a node: its map's, or else those of its columns."""
    return record.get("map", {}).get("nouns") or nouns_of(record["options"], None)


def _marked(changes: pa.Table, old: PeaksResult, new: PeaksResult) -> pa.Table:
    """Return the changes with the columns on noise, sorted anew, if both runs have resamples."""
    resampled = [
        Resampled(
            run._tables["noise"].to_arrow(),
            run.run["options"]["resamples"],
            run.run["options"]["heights"] == "followers",
        )
        for run in (old, new)
        if "noise" in run._tables
    ]
    if len(resampled) == 1:
        warn("Only one run has resamples, so no change is marked. Run both with --resamples 20.")
    return in_order(with_noise(changes, *resampled)) if len(resampled) == 2 else changes


def _warn_of_other_options(old: dict[str, Any], new: dict[str, Any]) -> None:
    for name in _SHAPING:
        if name in old and name in new and old[name] != new[name]:
            warn(f"The runs differ in {flag_of(name)} ({old[name]}, then {new[name]}).")


def _labels(ids: pa.Array, labels: SideTable | None, *runs: PeaksResult) -> pa.Array | None:
    """Return each id's label: the user's, or else the first run's that has one. Or else None."""
    if labels:
        return labels.labels(ids)
    found = []
    for run in runs:
        if "label" in run._tables["nodes"].columns:
            nodes = run._tables["nodes"].select(id="id", label="label").to_arrow()
            row = find_ids(pa.chunked_array([ids]), one_array(nodes["id"]))
            found.append(ids_at(one_array(nodes["label"]), row))
    return pc.coalesce(*found) if found else None
