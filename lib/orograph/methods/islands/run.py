"""`islands`: the groups of vertices that stand above their surroundings."""

from orograph.io.inputs.side_readers import read_labels, read_optional
from orograph.io.inputs.side_tables import SideTable
from orograph.journal import stage
from orograph.methods.islands.kernels.hierarchy import Choice
from orograph.methods.islands.measures import IslandLimits
from orograph.methods.islands.network import reduce_network
from orograph.methods.islands.options import IslandsOptions
from orograph.methods.islands.reading import read_network, saved_islands
from orograph.methods.islands.result import IslandsResult, chosen_islands, resume
from orograph.methods.islands.tables import (
    Clusters,
    clusters_in,
    find_clusters,
)
from orograph.runs.public import public
from orograph.runs.running import Run, running


@public(IslandsOptions)
def islands(options: IslandsOptions) -> IslandsResult:
    """Find the maximal regular line or vertex islands within size limits.

    A line island is held together by lines that are all heavier than any line that leaves it. A
    vertex island is connected, and all its vertices are higher than all their other neighbours.
    After Batagelj and Zaveršnik, "Islands".

    Returns:
        The `islands` and their `members`, and the hierarchy to choose others from.

    Raises:
        InputError: With the cause and the remedy.

    Example:
        >>> import orograph as og, pandas as pd
        >>> lines = pd.DataFrame([("a", "b", 5), ("b", "c", 1), ("c", "d", 3), ("d", "e", 2)])
        >>> og.islands(lines, max_size=3).islands.collect()[1]
        Row(island=2, size=3, level=2, top=3, type='SINGLE')
    """
    with running(options) as run:
        if saved := saved_islands(options):
            with stage("read"):
                resume(run, saved[0])
                clusters = clusters_in(saved[1])
                labels = read_optional(options.labels, "label", options.text)
        else:
            clusters, labels = _find_clusters(run, options)
        if labels:
            clusters = clusters.with_labels(labels.labels(clusters.nodes["id"].combine_chunks()))
            run.read(labels=labels)
        return chosen_islands(run, clusters, options.part(Choice))


def _find_clusters(run: Run, options: IslandsOptions) -> tuple[Clusters, SideTable | None]:
    """Read the network, record it in `run`, and return its hierarchy and its table of labels."""
    with stage("read"):
        source, measure = read_network(options)
        labels = read_labels(options.labels, source.table, options.text)
    run.read(edges=source, values=measure.values)
    network = reduce_network(
        source, measure, IslandLimits(options.max_pairs, options.memory, options.keep_lines)
    )
    clusters = find_clusters(network)
    run.findings["plan"] = network.plan
    run.findings["network"] = {
        "islands_of": "vertices" if measure.is_of_vertices else "lines",
        "edges_kept": "all" if network.lines else "forest",
        "warnings": list(run.journal.warnings),
        **network.findings,
    }
    return clusters, labels
