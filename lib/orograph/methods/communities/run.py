"""`communities`: a tree of communities inside communities."""

import pyarrow.compute as pc

from orograph.io.side_tables import read_labels, read_optional
from orograph.journal import stage
from orograph.methods.communities import tables
from orograph.methods.communities.hierarchy import find_tree, make_plan
from orograph.methods.communities.options import CommunitiesOptions
from orograph.methods.communities.reading import read_network
from orograph.methods.communities.result import CommunitiesResult
from orograph.runs.public import public
from orograph.runs.running import running


@public(CommunitiesOptions)
def communities(options: CommunitiesOptions) -> CommunitiesResult:
    """Find the hierarchy of an undirected graph's communities.

    Nodes merge when they share most of their t nearest neighbours, for growing t, under a median
    test that a few misplaced nodes cannot sway. After Balcan and Liang, "Modeling and Detecting
    Community Hierarchies".

    Returns:
        The tree in `communities`, each node's place in `members`, and flat cuts of it.

    Raises:
        InputError: With the cause and the remedy.

    Example:
        >>> import itertools, orograph as og, pandas as pd
        >>> cliques = [*itertools.combinations("abcdefgh", 2), *itertools.combinations("stuvwxyz", 2)]
        >>> result = og.communities(pd.DataFrame([*cliques, ("h", "s")]))
        >>> [tuple(row) for row in result.communities.collect()]
        [(1, None, 16), (2, 1, 8), (3, 1, 8)]
    """
    with running(options) as run:
        with stage("read"):
            network, source = read_network(options)
            labels = read_labels(options.labels, source.table, options.text)
            truth = read_optional(options.truth, "truth", options.text)
            run.read(
                **{"matrix" if options.matrix else "edges": source}, labels=labels, truth=truth
            )
            names = labels and labels.labels(network.ids)
            classes = truth and tables.true_classes(truth, network.ids)
            lifting = None if options.matrix else options.lifting
            plan = make_plan(
                network, lifting, options.noise, options.sample, options.seed, options.memory
            )
        tree, ways = find_tree(network, plan)
        with stage("cut and hubs"):
            graph = tables.nearest_graph(network, plan.k) if options.matrix else network.part
            result = tables.result_tables(network, names, tree, graph, options.clusters)
            if classes:
                result["recovery"] = tables.recovery_table(tree, classes)
        run.options |= plan.settings._asdict()
        counts = {
            "nodes": len(network.ids),
            "edges": None if options.matrix else network.part.nnz // 2,
            "components": plan.components,
            "communities": len(tree.parent),
            "clusters": pc.count_distinct(result["cut"]["community"]).as_py(),
            "nodes_above_cut": result["cut"]["community"].null_count,
        }
        error = pc.mean(result["recovery"]["error"]).as_py() if classes else None
        record = run.record(counts, plan=plan.form, k=plan.k, divisions=ways, mean_error=error)
        return CommunitiesResult(record, result)
