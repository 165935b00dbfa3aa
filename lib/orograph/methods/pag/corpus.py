"""Who made what: the authorships, as numbers, on the driver or on Spark."""

from dataclasses import dataclass, replace

import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.errors import quoted
from orograph.graph.csr import owners
from orograph.graph.jaccard import Follows, follows_of
from orograph.io.inputs.aliases import read_aliases
from orograph.io.inputs.opening import open_input
from orograph.io.inputs.pairs import Input, as_input, gather_pairs
from orograph.io.schema.sample import Sample
from orograph.io.table import SparkTable, Table
from orograph.io.values.id_warnings import warn_of_odd_ids
from orograph.io.values.ids import with_ids
from orograph.io.values.lists import exploded
from orograph.journal import warn
from orograph.methods.pag.exports import (
    author_names,
    find_export,
    with_pubmed_lists,
    without_placeholders,
)
from orograph.methods.pag.options import PagOptions, RanksAuthorships
from orograph.options.memory import require_memory
from orograph.runs.choose_engine import rounds_engine
from orograph.spark.arrow import scatter
from orograph.spark.ids import distinct_ids, encode
from orograph.spark.scratch import Scratch

BYTES_PER_AUTHORSHIP = 120
_USUAL_SEPARATORS = (";", "|", " and ")


@dataclass(frozen=True)
class Bibliography:
    """The main input twice: `table` as it was read, and `authorships` with one actor a row."""

    table: Table
    authorships: Input
    group_roles: list[str]  # The columns of `table` that together name a group.

    @property
    def artifact_column(self) -> str:
        return str(self.authorships.record["columns"]["artifact"])


@dataclass(frozen=True)
class Corpus:
    """The actors' and artifacts' ids, and `count` distinct authorships between their numbers."""

    actor_ids: pa.Array
    artifact_ids: pa.Array
    count: int
    authorships: Follows | DataFrame  # Actors follow their artifacts; or (actor, artifact) rows.

    def on_driver(self) -> Follows:
        """Return the authorships as lists. They must be on the driver already."""
        assert isinstance(self.authorships, Follows)
        return self.authorships

    def on_spark(self) -> DataFrame:
        """Return the authorships as (actor, artifact) rows, and send them to Spark if need be."""
        if isinstance(self.authorships, DataFrame):
            return self.authorships
        by_actor = self.authorships.accounts
        return scatter(pa.table({"actor": owners(by_actor), "artifact": by_actor.indices}))


def read_bibliography(options: RanksAuthorships) -> Bibliography:
    """Read the input, recognise a known export, and split cells of several actors into rows."""
    columns = enumerate(options.group_by or (), 1)
    groups = {f"group-by {n}" if n > 1 else "group-by": column for n, column in columns}
    roles = {"actor": options.actor, "artifact": options.artifact, **groups}
    sample = open_input(options.table, "authorships", roles, options.text)
    separator, labels = options.actor_separator, None
    if export := find_export(sample):
        # A separator without a column speaks of the names, as people see them.
        actor = export.labels if separator and export.labels else export.actor
        roles |= {"actor": options.actor or actor, "artifact": options.artifact or export.artifact}
        if options.actor is None and separator is None:
            separator, labels = export.separator, author_names(sample, export)
        sample.table = without_placeholders(sample.table)
    read = as_input(sample, roles)
    if export:
        read.record["convention"] = export.source
        if export.source == "PubMed" and read.record["columns"]["actor"] == export.actor:
            read = replace(read, table=with_pubmed_lists(read.table, "actor"))
    if options.actor_separator:
        _warn_of_unused_separator(sample, read.record["columns"]["actor"], options.actor_separator)
    rows = exploded(read.table, "actor", "artifact", separator)
    table = read.table if labels is None else replace(read.table, nodes=labels)
    authorships = replace(read, table=rows, rows=rows.count())
    return Bibliography(
        table, authorships.with_aliases(read_aliases(options.text), "actor"), [*groups]
    )


def _warn_of_unused_separator(sample: Sample, column: str, separator: str) -> None:
    """Warn if the separator splits no sampled cell of the column, while a usual one would."""
    texts = sample.texts(column)
    if not texts or any(separator in text for text in texts):
        return
    others = [other for other in (*_USUAL_SEPARATORS, ",") if any(other in text for text in texts)]
    if others:
        warn(
            f"{sample.table.name}: --actor-separator {separator!r} splits none of the first "
            f"{len(texts):,} cells of {quoted(column)}, and {others[0]!r} would. Check it."
        )


def place_corpus(read: Bibliography, options: PagOptions, scratch: Scratch) -> tuple[str, Corpus]:
    """Choose the engine, and return its name and the authorships, numbered where it needs them."""
    # Inference brings the whole corpus to the driver, and then Spark has nothing to add.
    is_for_driver = options.infer_groups and options.engine == "auto"
    rows, is_gathered = read.authorships.rows, not isinstance(read.table, SparkTable)
    fits = is_gathered or rows * BYTES_PER_AUTHORSHIP <= options.memory
    engine = "driver" if is_for_driver else rounds_engine(options, rows, fits)
    if engine == "driver" or is_gathered or options.infer_groups:
        return engine, gather_corpus(read, options.memory)
    return engine, _encode_corpus(read, scratch)


def gather_corpus(bibliography: Bibliography, max_memory: int) -> Corpus:
    """Return the numbered authorships on the driver, or stop the run if they do not fit."""
    source = bibliography.authorships
    require_memory(
        f"The {source.rows:,} authorships",
        source.rows * BYTES_PER_AUTHORSHIP,
        max_memory,
        "Leave them on Spark, with --engine graphframes and no inferred groups",
    )
    pairs = gather_pairs(source, "actor", "artifact")
    authorships = follows_of(pairs.left, pairs.right, len(pairs.left_ids), len(pairs.right_ids))
    return Corpus(pairs.left_ids, pairs.right_ids, len(pairs.left), authorships)


def _encode_corpus(bibliography: Bibliography, scratch: Scratch) -> Corpus:
    """Number the authorships of a table on Spark. Only the ids come to the driver."""
    source = bibliography.authorships
    table = with_ids(source.table, "actor", "artifact")
    with Scratch() as passing:
        whole = passing.keep(table.to_spark().dropna(), on_disk=True)
        rows = whole.count()
        source.leave_out_empty_ids(source.rows - rows)
        ids = {role: distinct_ids(whole, role) for role in ("actor", "artifact")}
        for role, known in ids.items():
            warn_of_odd_ids(table, role, known)
            whole = encode(whole, known, role)
        pairs = scratch.keep(whole.distinct(), on_disk=True)
    corpus = Corpus(ids["actor"], ids["artifact"], pairs.count(), pairs)
    source.record["duplicate"] = rows - corpus.count
    return corpus
