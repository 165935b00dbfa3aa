"""The nodes that the page of a `compare` run can find, and what it says of each."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.ids import find_ids, one_array
from orograph.io.table import Table
from orograph.methods.landscape.over_time.change_words import change_sentences
from orograph.methods.landscape.over_time.mover_words import mover_sentence
from orograph.report.cards import Card
from orograph.report.names import named, names_of
from orograph.report.nouns import plural
from orograph.report.store import MOST_ROWS, Store

_SENTENCES = (
    "{story}",
    "{story:!}{name} is neither a mover nor a peak that changed.",
    "{story:!}Its height was {old_height}.",
    "{story:!}Its height is now {new_height}.",
)


def node_cards(
    tables: Mapping[str, Table],
    movers: pa.Table | None,
    changes: pa.Table,
    out_of: str | None,
    noun: str,
) -> tuple[Store, dict[Any, int]]:
    """Return the page's store of nodes, and the row in it of each listed mover and changed peak.

    Those come first in the store, and then the highest nodes that did not change.
    """
    stories, most = defaultdict[Any, list[str]](list), MOST_ROWS // 2
    for row in [] if movers is None else movers[:most].to_pylist():
        stories[row["id"]].append(mover_sentence(row, out_of))
    peaks = changes[:most].to_pylist()
    mentioned = (row[key] for row in peaks for key in ("id", "old_parent", "new_parent"))
    name = names_of(tables["nodes"], mentioned)
    for row in peaks:
        stories[row["id"]].append(change_sentences(row, name))
    nodes = tables["nodes"].to_arrow()
    heights = [column for column in ("new_height", "old_height") if column in nodes.column_names]
    nodes = nodes.sort_by([*((column, "descending") for column in heights), ("id", "ascending")])
    ids, is_quiet = one_array(nodes["id"]), np.ones(len(nodes), np.bool_)
    for table in (changes, *([] if movers is None else [movers])):
        is_quiet[find_ids(table["id"], ids)] = False
    told = find_ids(pa.chunked_array([list(stories)], ids.type), ids)
    kept = nodes.take(np.append(told, np.flatnonzero(is_quiet))[:MOST_ROWS])
    story = [" ".join(sentences) for sentences in stories.values()]
    columns = {
        **named(kept),
        **{column: kept[column] for column in heights},
        "story": pa.array(story + [None] * (len(kept) - len(story)), pa.string()),
    }
    # Earlier releases found no movers, so their pages cannot say that a node is none.
    card = Card(
        _SENTENCES
        if movers is not None
        else (_SENTENCES[0], "{story:!}{name} is not a peak that changed.")
    )
    store = Store(pa.table(columns), card=card, noun=plural(noun), lacks=len(nodes) - len(kept))
    return store, {id_: row for row, id_ in enumerate(stories)}
