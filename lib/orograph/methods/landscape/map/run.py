"""The map of a landscape."""

from dataclasses import dataclass

import pyarrow as pa

from orograph.errors import counted
from orograph.graph.arrays import Ints
from orograph.graph.csr import Graph
from orograph.io.inputs.aggregates import NodeRows
from orograph.io.inputs.pairs import id_columns
from orograph.journal import stage, tell, warn
from orograph.mapping.draw import draw
from orograph.mapping.layout import weights
from orograph.methods.landscape.kernels.jaccard.twins import Classes
from orograph.methods.landscape.map.earlier import EarlierMap
from orograph.methods.landscape.map.layers import LayerSource, read_layers, with_layers
from orograph.methods.landscape.map.naming import (
    Naming,
    name_areas,
    read_naming,
    require_categories,
)
from orograph.methods.landscape.map.neighbours import (
    highest,
    pairs_to_compare,
    similar_by_followers,
    similar_by_neighbours,
)
from orograph.methods.landscape.map.options import DrawsMap
from orograph.methods.landscape.map.tables import map_tables
from orograph.methods.landscape.tables import Nodes
from orograph.options.memory import in_units, require_memory
from orograph.report.nouns import nouns_of
from orograph.runs.running import Run

_MOST_PLACES = 1_000_000
_BYTES_PER_PLACE = 4000  # Mostly its links: in the table, in the layout and on the page.
_MOST_PAIRS = 2e10  # A minute or two of one core.


@dataclass(frozen=True)
class MapPlan:
    """A map's size and inputs, which are settled before the run's main work."""

    run: Run
    options: DrawsMap
    size: int
    earlier: EarlierMap | None
    layers: list[LayerSource]
    naming: Naming


def plan_map(run: Run, options: DrawsMap, nodes: int, rows: NodeRows | None = None) -> MapPlan:
    """Return the map's size and its inputs, read now so that a fault stops the run early.

    `nodes` is how many the network has, and `rows` are the input's, for aggregates.
    """
    fitting = max(options.memory // _BYTES_PER_PLACE, 1)
    if options.map_size is None:
        size = min(nodes, fitting, _MOST_PLACES)
    else:
        size = nodes if options.map_size == "all" else min(options.map_size, nodes)
        what, remedy = f"The map's {counted(size, 'place')}", f"Use --map-size {fitting}"
        require_memory(what, size * _BYTES_PER_PLACE, options.memory, remedy)
    earlier = None if options.like is None else EarlierMap.read(options.like)
    layers = read_layers(options.layer_sources, options.text, id_columns(run.options), rows)
    naming = read_naming(options.name_regions, [layer.name for layer in layers], options.text)
    return MapPlan(run, options, size, earlier, layers, naming)


def map_of(plan: MapPlan, nodes: Nodes, network: Classes | Graph) -> dict[str, pa.Table]:
    """Return the map's tables. What run.json says of it goes to the run's findings."""
    run, options = plan.run, plan.options
    chosen = _choose(plan, nodes, network)
    places = pa.table(nodes.columns(chosen))
    attributes, layers = with_layers(places.select(["id"]), [], plan.layers)
    require_categories(plan.naming, layers)
    weight = weights(places["height"].to_numpy())
    earlier = plan.earlier.of(places["id"]) if plan.earlier else None
    with stage("map neighbours"):
        if isinstance(network, Classes):
            similar = similar_by_followers(network, chosen)
        else:
            similar = similar_by_neighbours(network, chosen)
    drawn = draw(similar, weight, earlier, options.seed)
    with stage("map tables"):
        tables = map_tables(places, similar.neighbours, drawn)
        tables |= {"attributes": attributes} if layers else {}
        named, region_names = name_areas(tables, layers, plan.naming)
    run.findings["map"] = {
        "places": len(chosen),
        "left_out": int(nodes.is_kept.sum()) - len(chosen),
        "title": options.title,
        "nouns": nouns_of(run.options, options.nouns),
        "layers": layers,
        "region_names": region_names,
        "agreement": {name: round(index, 3) for name, index in drawn.agreement._asdict().items()},
        "like": plan.earlier.record(earlier, drawn) if plan.earlier and earlier else None,
    }
    return tables | named


def _choose(plan: MapPlan, nodes: Nodes, network: Classes | Graph) -> Ints:
    """Return the nodes that go on the map, and tell the user if some are left out."""
    chosen, options = highest(nodes, plan.size), plan.options
    why = f"No more fit in {in_units(options.memory)}: raise --max-memory to map them."
    if plan.size == _MOST_PLACES:
        why = "Add --map-size all to map them."
    while options.map_size is None and isinstance(network, Graph):
        if pairs_to_compare(network, chosen) <= _MOST_PAIRS:
            break
        chosen = highest(nodes, len(chosen) * 3 // 4)
        why = "So many share a neighbour that comparing them is slow: --map-size all does it."
    if left_out := int(nodes.is_kept.sum()) - len(chosen):
        said = f"The map has the {len(chosen):,} highest nodes, and leaves out {left_out:,}."
        if options.map_size is None:
            warn(f"{said} {why}")
        else:
            tell(said)
    return chosen
