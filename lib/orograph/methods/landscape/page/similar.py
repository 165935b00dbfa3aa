"""What a `similar` run shows."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.io.table import SparkTable, Table
from orograph.methods.landscape.page.edges import DROPPED
from orograph.report.cards import Card, CardMembers
from orograph.report.cells import in_plotly
from orograph.report.content import Content, Figure
from orograph.report.figures import axis, layout
from orograph.report.listings import listing_of, rounded
from orograph.report.names import link_to, name_column, named
from orograph.report.nouns import Nouns, count_field, count_of, plural
from orograph.report.store import MOST_ROWS, Store
from orograph.spark.arrow import gather, scatter

_MOST_PAIRS, _LONGEST_LIST, _BINS = 500_000, 50, 50


class _Measure(NamedTuple):
    """The page's words for one measure of similarity."""

    name: str
    meaning: str
    value: str  # In a line of an account's list.
    at_one: str  # What a value of 1 means.

    def in_nouns(self, nouns: Nouns) -> "_Measure":
        """Return the same words with the data's own for accounts and followers."""
        own = {"accounts": plural(nouns.account), "followers": plural(nouns.follower)}
        return _Measure(*(re.sub("accounts|followers", lambda m: own[m[0]], text) for text in self))


_SAME = "they have the same followers"
_MEASURES = {
    "jaccard": _Measure(
        "Jaccard similarity",
        "Of the followers that either of two accounts has, the share that both have.",
        "{similarity:%}",
        _SAME,
    ),
    "cosine": _Measure(
        "cosine",
        "The followers that two accounts share, over the geometric mean of their numbers of followers.",
        "cosine {similarity}",
        _SAME,
    ),
    "confidence": _Measure(
        "confidence",
        "Of the followers of one of two accounts, the share that the other has too.",
        "{similarity:%} of its followers",
        "the other has all of its followers",
    ),
    "lift": _Measure(
        "lift",
        "How many times as many followers two accounts share as they would by chance.",
        "{similarity} times chance",
        "they share as many followers as chance would give",
    ),
}


def describe_similar(record: Mapping[str, Any], tables: Mapping[str, Table]) -> Content:
    """Return the content of the page and the summary of a `similar` run."""
    options, nodes = record["options"], tables["nodes"].to_arrow()
    nouns, least = (
        Nouns.of(record),
        options.get("min_shared", 1),
    )
    measure = _MEASURES[options.get("measure", "jaccard")].in_nouns(nouns)
    accounts, followers = plural(nouns.account), plural(nouns.follower)
    order = [("followers", "descending"), ("id", "ascending")]
    most = min(MOST_ROWS, _MOST_PAIRS // min(options["top"], _LONGEST_LIST))
    held = nodes.sort_by(order)[:most]
    card = _card(measure, least, options["top"], nouns)
    stores = _stores(
        held, _pairs_of(tables["similar"], held["id"]), card, accounts, len(nodes) - len(held)
    )
    fields = [
        (nouns.account, "name"),
        (followers, "followers"),
        ("most similar", "best"),
        (measure.name, "similarity"),
    ]
    listing = listing_of(
        f"The {accounts} with most {followers}", stores, "nodes", fields, slider_column=1
    )
    facts = [
        count_of(len(nodes), nouns.account),
        f"up to {options['top']:,} similar ones each, by {measure.name}",
        *([f"with at least {least:,} shared {followers}"] if least > 1 else []),
    ]
    figure, words = (
        _histogram(nodes["best_similarity"], measure, nouns),
        {measure.name: measure.meaning},
    )
    return Content(f"Similar {accounts}", facts, words, [figure], [listing], DROPPED, stores)


def _pairs_of(similar: Table, ids: pa.ChunkedArray) -> pa.Table:
    """Return the first `_LONGEST_LIST` rows of each of these ids' lists.

    The table is never gathered, since it may be far larger than the driver's memory.
    """
    if isinstance(similar, SparkTable):
        pairs = similar.data.join(scatter(pa.table({"id": ids})), "id", "left_semi")
        return gather(pairs.where(pairs["rank"] <= _LONGEST_LIST))
    is_wanted = (pc.field("rank") <= _LONGEST_LIST) & pc.field("id").isin(ids.combine_chunks())
    return pa.concat_tables(batch.filter(is_wanted) for batch in similar.batches())


def _stores(
    nodes: pa.Table, pairs: pa.Table, card: Card, noun: str, lacks: int
) -> dict[str, Store]:
    """Return the page's stores "nodes" and "pairs". `lacks` counts the accounts left out."""
    pairs = pairs.append_column("node", link_to(nodes["id"], pairs["id"]))
    pairs = pairs.sort_by([("node", "ascending"), ("rank", "ascending")])
    labels = {"label": pairs["other_label"]} if "other_label" in pairs.column_names else {}
    other, name = (
        link_to(nodes["id"], pairs["other"]),
        name_column(pa.table({"id": pairs["other"], **labels})),
    )
    first = link_to(pairs["id"], nodes["id"])
    accounts = {
        **named(nodes),
        "followers": nodes["followers"],
        "best": name.take(first),
        "similarity": rounded(pairs["similarity"].take(first), 3),
    }
    lists = {
        "node": pairs["node"],
        "other": other,
        "absent": pc.if_else(other.is_valid(), None, name),
        "similarity": rounded(pairs["similarity"], 2).cast(pa.float32()),
        "shared": pairs["shared"],
    }
    return {
        "nodes": Store(pa.table(accounts), {}, card, noun, lacks),
        "pairs": Store(pa.table(lists), {"node": "nodes", "other": "nodes"}),
    }


def _card(measure: _Measure, least: int, top: int, nouns: Nouns) -> Card:
    enough = "none" if least == 1 else f"fewer than {least:,}"
    some = f"{_LONGEST_LIST} " if top > _LONGEST_LIST else ""
    line = "{other}", "{absent}", f" ({measure.value}, {{shared}} shared)"
    return Card(
        (
            f"{{name}} has {count_field('followers', nouns.follower)}.",
            f"{{best:!}}It shares {enough} with any other {nouns.account}.",
        ),
        members=(CardMembers(f"The {some}most similar, by {measure.name}", "pairs", "node", line),),
    )


def _histogram(best: pa.ChunkedArray, measure: _Measure, nouns: Nouns) -> Figure:
    """Return a histogram of the best similarity of the accounts that have a list.

    Lift has no upper limit, so its scale is logarithmic.
    """
    values, is_log = best.filter(pc.greater(best, 0)).to_numpy(), measure.name == "lift"
    if is_log:
        accounts, edges = np.histogram(np.log10(values), _BINS)
        edges = 10**edges
    else:
        accounts, edges = np.histogram(values, _BINS, (0, 1))
    bars = {
        "type": "bar",
        "x": edges[:-1].tolist(),
        "y": accounts.tolist(),
        "width": (0.9 * np.diff(edges)).tolist(),
        "offset": 0,
    }
    across = axis(measure.name, **({"type": "log"} if is_log else {}))
    return Figure(
        "How close the closest is",
        f"Each {nouns.account}'s {measure.name} with the first on its list. At 1, {measure.at_one}.",
        {
            "data": [bars],
            "layout": layout(300, xaxis=across, yaxis=axis(in_plotly(plural(nouns.account)))),
        },
    )
