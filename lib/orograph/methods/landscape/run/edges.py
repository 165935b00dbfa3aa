"""`project` and `rng`: the edge tables of a landscape, for pipelines that keep them."""

import pyarrow as pa

from orograph.io.inputs.pairs import Input
from orograph.io.inputs.side_readers import read_labels
from orograph.methods.landscape.options import ProjectOptions, RngOptions
from orograph.methods.landscape.plans.choose import open_follows, open_graph
from orograph.methods.landscape.reading import read_follows, read_graph
from orograph.methods.landscape.result import EdgesResult
from orograph.runs.public import public
from orograph.runs.running import Run, running


@public(ProjectOptions)
def project(options: ProjectOptions) -> EdgesResult:
    """Join the accounts that share a follower, at the Jaccard distance of their followers.

    Returns:
        The whole projection, as `edges` and `nodes`.

    Example:
        >>> import orograph as og, pandas as pd
        >>> follows = pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]})
        >>> og.project(follows).edges.select("src", "dst", "distance").first()
        Row(src=7, dst=8, distance=0.5)
    """
    with running(options) as run:
        return _edges(run, read_follows(run, options), options)


@public(RngOptions)
def rng(options: RngOptions) -> EdgesResult:
    """Thin a graph to its relative neighbourhood graph, which keeps its components.

    An edge goes when some node is closer to both ends, by shortest paths, than the edge is long.

    Returns:
        The `edges` that stay, and all `nodes`.

    Example:
        >>> import orograph as og, pandas as pd
        >>> roads = pd.DataFrame({"src": [*"aba"], "dst": [*"bcc"], "distance": [1, 2, 3]})
        >>> [row.src + row.dst for row in og.rng(roads).edges.collect()]
        ['ab', 'bc']
    """
    with running(options) as run:
        return _edges(run, read_graph(run, options), options)


def _edges(run: Run, source: Input, options: ProjectOptions | RngOptions) -> EdgesResult:
    """Return the result of `project` or `rng`, whichever the options are for."""
    labels = read_labels(options.labels, source.table, options.text)
    run.read(labels=labels)
    if isinstance(options, RngOptions):
        network = open_graph(run, source, options, options.plan)
    else:
        network = open_follows(run, source, options, options.plan, "pairs")
    nodes = pa.table(
        {"id": network.ids, **({"label": labels.labels(network.ids)} if labels else {})}
    )
    edges = network.table(rng=isinstance(options, RngOptions))
    record = run.record({**network.counts, "nodes": len(nodes), "edges": edges.count()})
    return EdgesResult(record, {"edges": edges, "nodes": nodes})
