"""`peaks`: the locally outstanding nodes, and how they dominate each other."""

from dataclasses import replace
from typing import Any

from orograph.io.inputs.graph_runs import command_of_run, is_graph_run
from orograph.io.inputs.side_readers import read_labels
from orograph.io.table import Table
from orograph.journal import stage, warn
from orograph.methods.landscape.leaders import leaders_table, with_regions
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.options import PeaksOptions
from orograph.methods.landscape.pipeline import Rules, find_landscape
from orograph.methods.landscape.plans.choose import open_follows, open_graph
from orograph.methods.landscape.plans.follows import FollowsNetwork
from orograph.methods.landscape.plans.rng_size import require_room_for_rng
from orograph.methods.landscape.reading import read_follows, read_graph, read_heights
from orograph.methods.landscape.resampling.draws import population_of, require_room
from orograph.methods.landscape.resampling.support import (
    noise_table,
    require_squarable_heights,
    resample,
    with_support,
)
from orograph.methods.landscape.result import PeaksResult
from orograph.methods.landscape.tables import Nodes, kept_triples, peaks_table, triples_table
from orograph.options.declaration import names_in
from orograph.runs.given_run import given_run
from orograph.runs.public import public
from orograph.runs.running import running


@public(PeaksOptions)
def peaks(options: PeaksOptions) -> PeaksResult:
    """Find who leads each corner, and the peaks with their prominence, key col and line parent.

    Accounts that share a follower are joined, at the Jaccard distance of their followers. A leader
    is higher than the accounts most like it, and its reach says how many of them. A peak is higher
    than all its neighbours in the relative neighbourhood graph (RNG) of that projection.
    After Stubbemann and Stumme, "The Mont Blanc of Twitter".

    Returns:
        The `leaders`, the tree in `peaks`, and the `nodes` and `edges` of the landscape. With
        `map`, also its `places`, `regions` and `neighbours`.

    Raises:
        InputError: With the cause and the remedy.

    Example:
        >>> import orograph as og, pandas as pd
        >>> fans = {"jazz": "abcd", "blues": "de", "rock": "efg"}
        >>> follows = pd.DataFrame([(fan, genre) for genre in fans for fan in fans[genre]])
        >>> og.peaks(follows).peaks.select("id", "prominence", "key_col", "parent").collect()[1]
        Row(id='rock', prominence=1, key_col='blues', parent='jazz')
    """
    if saved := _saved_run(options):
        return saved
    rules = Rules(
        options.plateaus == "merge",
        options.largest_component,
        options.rng,
        options.metric == "whole",
    )
    with running(options) as run:
        if not options.edges and is_graph_run(options.table):
            options, run.options["edges"] = replace(options, edges=True), True
        source = read_graph(run, options) if options.edges else read_follows(run, options)
        labels = read_labels(options.labels, source.table, options.text)
        run.read(labels=labels)
        heights = read_heights(run, options, source.node_rows)
        follows = None
        if not options.edges:
            follows = open_follows(run, source, options, options.plan, options.twins)
            if options.resamples:
                with follows.engine_with_room():
                    require_room(follows.index, options.memory)
        network = follows or open_graph(run, source, options, options.plan)
        plan = None
        if options.map:  # Its imports would be a tenth of a short run's time.
            from orograph.methods.landscape.map.run import map_of, plan_map

            plan = plan_map(run, options, len(network.ids), source.node_rows)
        if isinstance(follows, FollowsNetwork):
            require_room_for_rng(follows, Limits(options.memory, options.max_pairs))
        land = find_landscape(network, heights, labels, rules)
        nodes = land.nodes
        if heights.kind == "table":
            _warn_of_equal_heights(nodes)
        tables: dict[str, Any] = {
            "peaks": peaks_table(nodes, land.hierarchy),
            "nodes": land.nodes_table(),
        }
        with stage("list edges"):
            tables |= land.reduced.tables(nodes)
        with stage("leaders"):
            tables["leaders"] = leaders_table(nodes, land.leaders, land.is_peak)
        if options.mountain_graph:
            triples = kept_triples(
                nodes, land.hierarchy, land.representative, options.max_triples, options.memory
            )
            tables["mountain_graph"] = triples_table(nodes, triples)
        if follows and options.resamples:
            require_squarable_heights(nodes.height)
            fixed = None if heights.kind == "followers" else nodes.height
            population = population_of(follows.index, fixed, rules.merge_plateaus)
            with follows.engine_with_room():
                resampled = resample(
                    population, land.hierarchy.terrain, options.resamples, options.seed
                )
            tables |= {
                name: with_support(tables[name], nodes, resampled) for name in ("peaks", "nodes")
            }
            tables["noise"] = noise_table(nodes, resampled)
        if plan:
            with network.engine_with_room():
                tables |= map_of(
                    plan, nodes, follows.index.classes if follows else land.metric.graph
                )
            tables["leaders"] = with_regions(tables["leaders"], tables["places"])
        counts = {
            **network.counts,
            **{
                name: table.count() if isinstance(table, Table) else len(table)
                for name, table in tables.items()
            },
            "roots": tables["peaks"]["parent"].null_count,
            "nodes_outside_largest_component": int((~nodes.is_kept).sum()),
        }
        result = PeaksResult(run.record(counts), tables)
    return result if options.min_prominence is None else result.prune(options.min_prominence)


def _warn_of_equal_heights(nodes: Nodes) -> None:
    """Warn if the user's heights are all the same, as from a column that never varies."""
    height = nodes.height[nodes.is_kept]
    if len(height) > 2 and height.min() == height.max():
        warn(
            f"All {len(height):,} nodes have the height {height[0]:,g}, so none stands out. "
            "Choose other --heights."
        )


def _saved_run(options: PeaksOptions) -> PeaksResult | None:
    """Return the input pruned to --min-prominence if it is a run of `peaks`, or else None."""
    if options.min_prominence is None:
        return None
    with running(options):
        if command_of_run(options.table) != "peaks":
            return None
        others = [name for name in names_in(PeaksOptions) if name != "min_prominence"]
        options.refuse_changed(
            others, "cannot change a saved run. Drop it, or run on the input again"
        )
        return PeaksResult(*given_run(options.table)).prune(options.min_prominence)
