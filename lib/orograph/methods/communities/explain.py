"""A node in a `communities` run."""

from orograph.errors import counted
from orograph.runs.explain_names import NodeNames, Row, find_node
from orograph.runs.explanation import Explanation, Record, Tables, called, chain, thinned


def explain_communities(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Return the explanation of a node: its cluster, and the larger communities that hold it."""
    told = Explanation(find_node(name, NodeNames(tables["members"])))
    cluster = tables["cut"].rows_with("id", [told["id"]])["community"][0].as_py()
    above = chain(tables["communities"].to_arrow(), "community", "parent", told["community"])
    hubs = _hubs(tables, [group["community"] for group in above])
    # Only branches have hubs. The communities between them differ by single nodes.
    branches = [{**g, "members": hubs[g["community"]]} for g in above if g["community"] in hubs]
    told["cluster"] = cluster
    if cluster is None:
        told.say("It is in no cluster: it joins the tree above the cut.")
    else:
        own = next(group for group in above if group["community"] == cluster)
        told.update(size=own["size"], members=hubs.get(cluster, []))
        told.say(
            f"Its cluster is community {cluster:,}, which has {counted(own['size'], 'member')}."
        )
        told.tabulate("The cluster's best-connected members", told["members"], ["name", "strength"])
        branches = [group for group in branches if group["size"] > own["size"]]
    if told["community"] != cluster:
        told.say(
            f"The smallest community that holds it is number {told['community']:,}, with "
            f"{counted(above[0]['size'], 'member')}."
        )
    told["above"] = thinned(branches)
    rows = [{**group, "best_connected": called(group["members"][0])} for group in told["above"]]
    columns = ["community", "size", "best_connected"]
    told.tabulate("The communities above it", rows, columns, len(branches))
    return told


def _hubs(tables: Tables, communities: list[int]) -> dict[int, list[Row]]:
    """Return the rows of `hubs`, best first, for each of these communities that has any."""
    hubs: dict[int, list[Row]] = {}
    for hub in tables["hubs"].rows_with("community", communities).sort_by("rank").to_pylist():
        hubs.setdefault(hub.pop("community"), []).append(hub)
    return hubs
