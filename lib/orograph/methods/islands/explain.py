"""A vertex in an `islands` run."""

import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import counted
from orograph.report.cells import shown
from orograph.runs.explain_names import NodeNames, Row, find_node
from orograph.runs.explanation import LISTED, Explanation, Record, Tables, chain, thinned


def explain_islands(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Return the explanation of a vertex: its island, and the larger ones that hold it."""
    height = "value" if "value" in tables["nodes"].columns else None
    told = Explanation(find_node(name, NodeNames(tables["nodes"], height)))
    hierarchy = tables["hierarchy"].select(**{c: c for c in ("cluster", "parent", "size", "level")})
    clusters = hierarchy.to_arrow()
    above = chain(clusters, "cluster", "parent", told["cluster"])
    if height:
        told.say(f"Its value is {shown(told['value'])}.")
    if told["island"] is None:
        told.say("It is in no island." + _why_not(above))
        title = "The regular islands that hold it"
    else:
        _island(told, tables, clusters)
        above = [cluster for cluster in above if cluster["size"] > told["size"]]
        title = "The larger regular islands that hold it"
    told["above"] = thinned(above)
    told.tabulate(title, told["above"], ["cluster", "size", "level"], len(above))
    return told


def _why_not(above: list[Row]) -> str:
    """Return a sentence on why a vertex is in no island, given its clusters, smallest first."""
    if not above:
        return " It has no line to another vertex."
    return f" The smallest that could hold it has {counted(above[0]['size'], 'member')}."


def _island(told: Explanation, tables: Tables, clusters: pa.Table) -> None:
    """Add the vertex's island, and that island's highest members, to `told`."""
    island = tables["islands"].rows_with("island", [told["island"]]).to_pylist()[0]
    members = tables["nodes"].rows_with("island", [told["island"]])
    # A vertex surfaces at the level of its smallest cluster.
    row = pc.index_in(members["cluster"], clusters["cluster"].combine_chunks())
    members = members.drop_columns(["cluster", "island"])
    members = members.append_column("level", clusters["level"].take(row))
    highest = members.sort_by([("level", "descending"), ("id", "ascending")])[:LISTED]
    told.update(island, members=highest.to_pylist())
    told.say(
        f"It is in island {island['island']:,}, which holds {counted(island['size'], 'member')} "
        f"together at level {shown(island['level'])}, and rises to {shown(island['top'])}."
    )
    told.tabulate("The island's highest members", told["members"], ["name", "level"], len(members))
