"""`communities`: a tree of communities inside communities."""

from typing import Any

import numpy as np
import pyarrow.compute as pc

from orograph.graph.arrays import Ints
from orograph.io.inputs.side_readers import read_labels, read_optional
from orograph.io.stores.workspace import mapped_if_large
from orograph.journal import stage, warn
from orograph.methods.communities import tables
from orograph.methods.communities.hierarchy import Plan, find_tree, make_plan
from orograph.methods.communities.kernels.chance import Verdict, judge
from orograph.methods.communities.kernels.cuts import as_partition, cut_along, cut_by_modularity
from orograph.methods.communities.kernels.exact import FEWEST_NODES
from orograph.methods.communities.kernels.lifting import Adjacency
from orograph.methods.communities.kernels.links import count_links
from orograph.methods.communities.kernels.refining import modularity
from orograph.methods.communities.kernels.tree import branches
from orograph.methods.communities.network import SimilarityGraph
from orograph.methods.communities.options import CommunitiesOptions
from orograph.methods.communities.reading import read_network
from orograph.methods.communities.result import CommunitiesResult
from orograph.methods.communities.structure import explain_lack
from orograph.runs.public import public
from orograph.runs.running import running


@public(CommunitiesOptions)
def communities(options: CommunitiesOptions) -> CommunitiesResult:
    """Find the hierarchy of an undirected graph's communities.

    Nodes merge when they share most of their t nearest neighbours, for growing t, under a median
    test that a few misplaced nodes cannot sway. After Balcan and Liang, "Modeling and Detecting
    Community Hierarchies". A run that finds no more structure than a random graph has says so first.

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
            del source  # The mapped graph is all that the rest needs.
        found = find_tree(network, plan)
        tree = found.tree
        with stage("cut and hubs"):
            graph = tables.nearest_graph(network, plan.k) if options.matrix else network.part
            links = count_links(graph, network.row, branches(tree))
            if found.cluster is None:
                cut = cut_by_modularity(tree, links.modularity)
            else:
                cut = cut_along(tree, found.cluster)
            structure = _structure(network, plan, graph, cut, found.verdict)
            if not structure["found"] and plan.largest >= FEWEST_NODES:  # Else the plan has warned.
                warn(explain_lack(structure, lifting, plan.form == "inductive"))
                run.journal.warnings.insert(0, run.journal.warnings.pop())
            if options.clusters is not None:
                cut = tables.cut_to(tree, options.clusters)
            result = tables.result_tables(network, names, tree, links, cut)
            if classes:
                result["recovery"] = tables.recovery_table(tree, classes)
        run.options |= {"lifting": lifting, "sample": plan.settings.sample}
        counts = {
            "nodes": len(network.ids),
            "edges": None if options.matrix else network.part.nnz // 2,
            "components": plan.components,
            "communities": len(tree.parent),
            "clusters": pc.count_distinct(result["cut"]["community"]).as_py(),
            "nodes_above_cut": result["cut"]["community"].null_count,
        }
        error = pc.mean(result["recovery"]["error"]).as_py() if classes else None
        record = run.record(
            counts,
            structure=structure,
            plan=plan.form,
            k=found.k,
            auto=found.choices,
            divisions=found.ways,
            mean_error=error,
        )
        return CommunitiesResult(record, result)


def _structure(
    network: SimilarityGraph, plan: Plan, graph: Adjacency, cut: Ints, known: Verdict | None
) -> dict[str, Any]:
    """Return run.json's `structure`: whether the cut beats chance. A `known` verdict is reused."""
    if known is not None:
        return known._asdict()
    cluster = np.empty_like(cut)
    cluster[network.row] = as_partition(cut)
    if plan.settings.lifting is None:  # Nearest neighbours beat a random graph in any matrix.
        return Verdict(bool(cluster.any()), modularity(graph, cluster), None)._asdict()
    return judge(graph, cluster, plan.settings.seed, mapped_if_large)._asdict()
