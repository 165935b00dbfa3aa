"""`study noderank`."""

import pyarrow as pa

from orograph.errors import InputError
from orograph.journal import stage, warn
from orograph.methods.noderank.actions import clean_actions, read_actions
from orograph.methods.noderank.intimacy import embed
from orograph.methods.noderank.model import Model
from orograph.methods.noderank.on_driver import BYTES_PER_ACTION
from orograph.methods.noderank.options import NodeRankStudyOptions
from orograph.methods.noderank.ranking import describe_kinds
from orograph.methods.noderank.study import evaluation as study
from orograph.methods.noderank.study.page import describe
from orograph.methods.noderank.study.sir import Epidemic
from orograph.methods.noderank.weights import read_weights
from orograph.options.durations import duration
from orograph.options.memory import require_memory
from orograph.runs.public import public
from orograph.runs.result import StudyResult
from orograph.runs.running import Run, running
from orograph.spark.iteration import Stopping
from orograph.spark.scratch import Scratch


class NodeRankStudy(StudyResult):
    _page_of = describe


@public(NodeRankStudyOptions)
def noderank(options: NodeRankStudyOptions) -> NodeRankStudy:
    """Compare NodeRank and its ablations with PageRank, on each kind's largest strong component.

    Returns:
        The tables `shifts`, `spread` and `curves`.
    """
    slot, period = (
        duration("--slot", options.slot),
        duration("--infectious-for", options.infectious_for),
    )
    epidemic = Epidemic(options.infection, min(slot / period, 1.0), options.trials, options.seed)
    with running(options) as run, Scratch() as scratch:
        networks = _read_networks(run, options, scratch)
        embedding = embed(networks[0].arcs, options)
        run.inputs |= embedding.inputs
        rows: dict[str, list[study.Row]] = {"shifts": [], "spread": [], "curves": []}
        for network in networks:
            if network is not networks[0] and not study.can_be_ranked(network, embedding):
                warn(f"Left out {network.name}: no cycle of those actions, or no vectors for it.")
                continue
            if len(network.arcs.ids) <= options.top:
                warn(f"In {network.name}, every account starts the epidemic. Lower --top.")
            model = Model(
                network.arcs.slots(slot)[0], slot, options.damping, options.part(Stopping)
            )
            scores = study.rankings(network.arcs, embedding, model, scratch)
            rows["shifts"] += study.shift_rows(network, scores)
            with stage("epidemics"):
                ends, curves = study.spread_rows(network, scores, model, options.top, epidemic)
            rows["spread"] += ends
            rows["curves"] += curves
        record = run.record({name: len(found) for name, found in rows.items()}, engine="driver")
        return NodeRankStudy(record, {name: pa.Table.from_pylist(rows[name]) for name in rows})


def _read_networks(
    run: Run, options: NodeRankStudyOptions, scratch: Scratch
) -> list[study.ActionNetwork]:
    """Read the log onto the driver, record it in `run`, and return its `study.networks`."""
    with stage("read"):
        weights = read_weights(options.weights, options.text)
        source = read_actions(options, needs_kinds=True)
        require_memory(
            "The study", source.rows * BYTES_PER_ACTION, options.memory, "Take a shorter log"
        )
        log = clean_actions(source.gathered(), options.text, None, scratch)
    run.read(actions=source)
    run.options["weights"] = weights.by_kind
    run.findings["kinds"] = describe_kinds(log, weights, None)
    with stage("strong components"):
        networks = list(study.networks(log, weights, options.memory, scratch))
    if not len(networks[0].arcs):
        raise InputError(
            f"The actions in {source.table.name} form no cycle, and the study is of their largest "
            "strong component. Take a longer log."
        )
    return networks
