"""A node in a `peaks` run. Each step says nothing if the run lacks its table or its columns."""

import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted
from orograph.methods.landscape.explain.edges import list_neighbours, neighbours_of
from orograph.report.cells import shown
from orograph.report.nouns import Nouns, count_of, plural
from orograph.report.quantities import quantity_of
from orograph.runs.explain_names import NodeNames, find_node
from orograph.runs.explanation import LISTED, Explanation, Record, Tables, called, chain

_OF_A_PEAK = ("prominence", "key_col", "key_col_height", "parent", "root", "depth")


def explain_peaks(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Explain the node with this id or label: its height, reach, peak, region and neighbours."""
    found = find_node(name, nodes := NodeNames(tables["nodes"], "height"))
    explanation = Explanation(found, quantity_of(record))
    near = neighbours_of(explanation["id"], nodes, tables)
    _height(explanation, nodes, record)
    _reach(explanation, nodes, record, tables)
    if explanation["is_peak"]:
        _peak(explanation, nodes, tables)
    else:
        _no_peak(explanation, nodes, near)
    _support(explanation, record)
    _on_the_map(explanation, nodes, tables)
    list_neighbours(explanation, "Its neighbours in the landscape", near)
    return explanation


def _counts_followers(record: Record) -> bool:
    return bool(record["options"]["heights"] == "followers")


def _height(explanation: Explanation, nodes: NodeNames, record: Record) -> None:
    """Add the node's height, and its rank by height, to the explanation."""
    ids, heights, height = nodes.data["id"], nodes.data["height"], explanation["height"]
    level = ids.filter(pc.equal(heights, height))
    before = (
        pc.sum(pc.greater(heights, height)).as_py()
        + pc.sum(pc.less(level, explanation["id"])).as_py()
    )
    explanation["rank"] = before + 1
    has = (
        count_of(height, Nouns.of(record).follower)
        if _counts_followers(record)
        else f"{quantity_of(record) or 'height'} {shown(height)}"
    )
    tie = f", in a tie with {counted(len(level) - 1, 'other')}" if len(level) > 1 else ""
    explanation.say(
        f"It has {has}, which makes it number {explanation['rank']:,} of {len(ids):,}{tie}."
    )


def _reach(explanation: Explanation, nodes: NodeNames, record: Record, tables: Tables) -> None:
    """Add the node's reach, its rank as a leader, and its chain of nearest higher nodes."""
    if "reach" not in explanation:
        return
    links = tables["nodes"].select(id="id", higher="nearest_higher").to_arrow()
    way = nodes.of([row["id"] for row in chain(links, "id", "higher", explanation["id"])[1:]])
    leader = tables["leaders"].rows_with("id", [explanation["id"]])["rank"].to_pylist()
    explanation.update(chain=way, leader_rank=leader[0] if leader else None)
    explanation.say(_reach_sentence(explanation, record))
    if leader:
        explanation.say(
            f"It is number {leader[0]:,} of {counted(tables['leaders'].count(), 'leader')}."
        )
    if len(way) > 1:
        explanation.tabulate(
            "From each to the nearest higher one", way[:LISTED], ["name", "height"], len(way)
        )


def _reach_sentence(explanation: Explanation, record: Record) -> str:
    """Return the sentence on the node's reach and its nearest higher neighbour.

    The neighbours within its reach may be just as high, so it is not said to be above them.
    """
    (noun, follower), reach = Nouns.of(record), explanation["reach"]
    more = _counts_followers(record)
    is_higher = f"has more {plural(follower)}" if more else "is higher"
    if not explanation["chain"]:
        none = f", and none {is_higher}." if reach else "."
        return f"It has {counted(reach, 'neighbour')}{none}"
    higher = called(explanation["chain"][0])
    if not reach:
        return f"No {noun} is more like it than {higher}, which {is_higher}."
    nearest = f"The nearest {'with more' if more else 'that is higher'} is {higher}."
    if reach == 1:
        no_higher = f"has no more {plural(follower)}" if more else "is no higher"
        return f"The {noun} most like it {no_higher}. {nearest}"
    return f"None of the {count_of(reach, noun)} most like it {is_higher}. {nearest}"


def _peak(explanation: Explanation, nodes: NodeNames, tables: Tables) -> None:
    """Add a peak's prominence, key col and line parent to the explanation."""
    peak = (
        tables.get("all_peaks", tables["peaks"]).rows_with("id", [explanation["id"]]).to_pylist()[0]
    )
    explanation.update({name: peak[name] for name in _OF_A_PEAK})
    if peak["key_col"] is None:
        explanation.say("It is a peak, and a root: no peak in its component is higher.")
    else:
        col, parent = nodes.of([peak["key_col"], peak["parent"]])
        explanation.say(
            f"It is a peak of prominence {shown(peak['prominence'])}: the way to a higher peak leads "
            f"down to its key col {called(col)}, at {shown(col['height'])}, and on to its line "
            f"parent {called(parent)}."
        )
    if "all_peaks" in tables:
        _pruned(explanation, nodes, tables["peaks"].rows_with("id", [explanation["id"]]))


def _pruned(explanation: Explanation, nodes: NodeNames, kept: pa.Table) -> None:
    """Add what pruning did to a peak, given its row in the pruned tree, if it has one."""
    explanation["is_pruned"] = not len(kept)
    if not len(kept):
        explanation.say("It is not prominent enough for this run's pruned tree.")
    elif (parent := kept["parent"][0].as_py()) != explanation["parent"]:
        explanation["pruned_parent"] = parent
        place = "is a root" if parent is None else f"hangs from {called(nodes.of([parent])[0])}"
        explanation.say(f"In this run's pruned tree it {place}.")


def _no_peak(explanation: Explanation, nodes: NodeNames, near: pa.Table) -> None:
    """Add the neighbour that keeps the node from being a peak, and its nearest peak."""
    higher = near.filter(pc.greater(near["height"], explanation["height"]))[:1].to_pylist()
    level = near.filter(pc.equal(near["height"], explanation["height"]))[:1].to_pylist()
    explanation["higher_neighbour"] = higher[0] if higher else None
    if higher:
        explanation.say(
            f"It is no peak: its neighbour {called(higher[0])} is higher, at {shown(higher[0]['height'])}."
        )
    else:
        explanation["level_neighbour"] = level[0]
        explanation.say(f"It is no peak: its neighbour {called(level[0])} is just as high.")
    if explanation["nearest_peak"] is not None:
        explanation.say(
            f"The nearest peak is {called(nodes.of([explanation['nearest_peak']])[0])}."
        )


def _support(explanation: Explanation, record: Record) -> None:
    """Add in how many resamples the node is a peak."""
    if explanation.get("support") is not None:
        draws = record["options"]["resamples"]
        explanation.say(
            f"It is a peak in {round(explanation['support'] * draws):,} of {counted(draws, 'resample')}."
        )


def _on_the_map(explanation: Explanation, nodes: NodeNames, tables: Tables) -> None:
    """Add the node's region and its most similar places to the explanation."""
    if "places" not in tables:
        return
    explanation["region"] = None
    if not (places := tables["places"].rows_with("id", [explanation["id"]]).to_pylist()):
        explanation.say("It is not on the map.")
        return
    region = tables["regions"].rows_with("region", [places[0]["region"]]).to_pylist()[0]
    pairs = tables["neighbours"].rows_with("id", [explanation["id"]]).sort_by("rank")[:LISTED]
    others = zip(nodes.of(pairs["other"].to_pylist()), pairs["similarity"].to_pylist(), strict=True)
    similar = [{**other, "similarity": similarity} for other, similarity in others]
    explanation.update(
        places[0], region_name=region["name"], region_size=region["size"], similar=similar
    )
    explanation.say(
        f"On the map it is in region {region['region']:,}, which has "
        f"{counted(region['size'], 'place')}: {shown(region['name'])}."
    )
    if about := region.get("about"):
        explanation["region_about"] = about
        explanation.say(f"That region is described as: {shown(about)}.")
    explanation.tabulate("The most similar on the map", similar, ["name", "height", "similarity"])
