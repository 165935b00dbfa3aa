"""The leaders, with which the summary and the page of a `peaks` run open."""

from collections.abc import Mapping
from typing import Any

from orograph.report.cells import shown
from orograph.report.content import Listing
from orograph.report.listings import listing_of
from orograph.report.nouns import Nouns, plural
from orograph.report.quantities import quantity_of
from orograph.report.store import Store

WORDS = {
    "reach": "How many nodes are more like a node than its nearest higher one is.",
    "leader": "A node with a reach of 1 or more. Leaders are ranked by their lead.",
    "lead": "Height \u00d7 ln(1 + reach).",
}

_NAMED = 3
_TO_THE_PEAKS = (
    "The peaks, below, form a hierarchy: a peak need only top its closest neighbours, so one link "
    "can make or unmake it, while a leader tops many."
)


def _is_higher(record: Mapping[str, Any]) -> str:
    """Return the run's words for "is higher", such as "has more listeners"."""
    if quantity := quantity_of(record):
        return f"has a higher {quantity}"
    is_counted = record["options"]["heights"] == "followers"
    return f"has more {plural(Nouns.of(record).follower)}" if is_counted else "is higher"


def reach_sentences(record: Mapping[str, Any]) -> tuple[str, ...]:
    """Return the templates of the sentences on reach, for a node's card.

    Neighbours within its reach may be just as high, so it is never said to have more than they.
    """
    is_higher, noun = _is_higher(record), Nouns.of(record).account
    return (
        f"{{tops_many:?}}None of the {{reach}} {plural(noun)} most like it {is_higher}.",
        f"{{tops_one:?}}The {noun} most like it is no higher.",
        f"{{reach:?}}The nearest that {is_higher} is {{nearest_higher}}.",
        f"{{reach:!}}No {noun} is more like it than {{nearest_higher}}, which {is_higher}.",
        "{reach:!}{is_highest:?}It has no neighbour.",
    )


def leaders_listing(record: Mapping[str, Any], stores: Mapping[str, Store]) -> Listing:
    nouns, is_counted = Nouns.of(record), record["options"]["heights"] == "followers"
    height = plural(nouns.follower) if is_counted else quantity_of(record) or "height"
    return listing_of(
        "The leaders",
        stores,
        "nodes",
        [
            ("rank", "leader_rank"),
            (nouns.account, "name"),
            (height, "height"),
            ("reach", "reach"),
            ("lead", "lead"),
            ("nearest higher", "nearest_higher"),
        ],
        order="leader_rank",
        total=record["counts"]["leaders"],
        caption=f"Reach is how many of the most alike come before one that {_is_higher(record)}. "
        f"Lead is {height} \u00d7 ln(1 + reach).",
        closing=_TO_THE_PEAKS,
        is_first=True,
    )


def opening(record: Mapping[str, Any], leaders: Listing) -> str:
    """Return the page's first sentences, which name the top leaders and explain one's reach."""
    many, is_higher = plural(Nouns.of(record).account), _is_higher(record)
    if not leaders.rows:
        return "There is no leader: no node has a neighbour that is nearer than all higher ones."
    *others, last = (shown(row[1], 60) for row in leaders.rows[:_NAMED])
    named = (
        f"{', '.join(others)} and {last} lead their corners."
        if others
        else f"{last} leads its corner."
    )
    # The best example tops several nodes, and has a higher one to name.
    _, name, _, reach, _, higher = min(leaders.rows, key=lambda row: (row[3] == 1, row[5] is None))
    example = (
        f"The one most like {shown(name, 60)} is no higher."
        if reach == 1
        else f"None of the {shown(reach)} {many} most like {shown(name, 60)} {is_higher}."
    )
    onward = f" The nearest that {is_higher} is {shown(higher, 60)}." if higher else ""
    return f"{named} {example}{onward}"
