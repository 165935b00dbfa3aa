"""Reading follows, graphs and heights."""

from orograph.io.inputs.aggregates import NodeRows
from orograph.io.inputs.opening import open_input
from orograph.io.inputs.pairs import Input, as_input, id_columns, read_input
from orograph.io.inputs.side_readers import read_optional, read_side_table
from orograph.io.schema.roles import weight_among
from orograph.journal import stage, warn
from orograph.methods.landscape.options import HasHeights, ReadsFollows, ReadsGraph
from orograph.methods.landscape.pipeline import Heights
from orograph.runs.running import Run


def read_follows(run: Run, options: ReadsFollows) -> Input:
    """Read the input as `follower` and `account`, and record it in the run."""
    roles = {"follower": options.follower, "account": options.account}
    with stage("read"):
        source = read_input(options.table, "follows", roles, options.text)
    run.read(follows=source)
    return source


def read_graph(run: Run, options: ReadsGraph) -> Input:
    """Read the input as `src`, `dst` and any distance or similarity, and record it in the run.

    A column is a weight only by flag or by name: nothing else tells near from far.
    """
    ends = {"src": options.src, "dst": options.dst}
    weights = {"distance": options.distance, "similarity": options.similarity}
    flags: dict[str, str | None] = {
        role: name for role, name in weights.items() if name is not None
    }
    with stage("read"):
        found = open_input(options.table, "edges", ends | weights, options.text)
        named = [role for role in weights if role in map(str.casefold, found.table.columns)]
        flags = flags or dict.fromkeys(named[:1])
        source = as_input(found, ends | flags)
    run.read(edges=source)
    if not flags and (weight := weight_among(found, source.record.get("unused_columns", []))):
        warn(
            f"{found.table.name} is read as unweighted. If its column {weight!r} holds weights, "
            "name it with --distance or --similarity."
        )
    return source


def read_heights(run: Run, options: HasHeights, rows: NodeRows | None = None) -> Heights:
    """Return what the heights are: counts from the network, an aggregate, or the user's table."""
    given = options.heights
    aggregate = rows.asked_as(given) if rows else None
    with stage("read"):
        if citations := read_optional(options.citations, "citation", options.text):
            heights = Heights("h-index", citations)
        elif given is None or (isinstance(given, str) and given == "degree"):
            heights = Heights(
                "followers" if given is None and "follows" in run.inputs else "degree"
            )
        elif rows and aggregate:
            heights = Heights("table", rows.side_table(aggregate, "height"))
        else:
            table = read_side_table(given, "height", options.text, None, id_columns(run.options))
            heights = Heights("table", table)
    run.read(**{"citations" if citations else "heights": heights.table})
    run.options["heights"] = str(aggregate or heights.kind)
    return heights
