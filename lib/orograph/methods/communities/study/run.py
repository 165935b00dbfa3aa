"""`study communities`."""

import os
from typing import Any

from orograph.errors import InputError
from orograph.io.locations import locate
from orograph.io.side_tables import read_side_table
from orograph.journal import stage
from orograph.methods.communities.hierarchy import make_plan
from orograph.methods.communities.options import ReadsSimilarities, StudyOptions
from orograph.methods.communities.reading import read_network
from orograph.methods.communities.study.evaluation import Case, compare_methods, generated_cases
from orograph.methods.communities.study.page import describe
from orograph.methods.communities.tables import true_classes
from orograph.options.checks import require_extra
from orograph.options.shared import LimitsMemory, TextOptions
from orograph.runs.public import public
from orograph.runs.result import StudyResult
from orograph.runs.running import running


class CommunitiesStudy(StudyResult):
    _page_of = describe


@public(StudyOptions)
def communities(options: StudyOptions) -> CommunitiesStudy:
    """Measure the liftings, Girvan-Newman and the lazy random walk against true classes.

    Returns:
        The table `recovery`, with each one's error and time.
    """
    require_extra("igraph", "igraph", "study communities")
    networks, noise, seed = options.networks, options.noise, options.seed
    paths = [networks] if isinstance(networks, str | os.PathLike) else networks
    if paths is not None and not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("The networks must be paths. Give GML or GraphML files.")
    with running(options) as run:
        cases = []
        with stage("read"):
            for path in dict.fromkeys(os.fspath(path) for path in paths or ()):
                name = locate(path).name.split(".")[0]
                name = str(locate(path)) if name in run.inputs else name
                case, run.inputs[name] = _real_case(name, path, options)
                cases.append(case)
        cases += generated_cases(options.largest, seed)
        if not cases:
            raise InputError("There is no graph to study. Give networks, or --largest 50 or more.")
        for case in cases:  # Refuse what `communities` would.
            make_plan(
                case.network, "direct", noise, len(case.network.ids), seed, LimitsMemory().memory
            )
        with stage("compare"):
            recovery = compare_methods(cases, noise, seed)
        return CommunitiesStudy(run.record(), {"recovery": recovery})


def _real_case(name: str, path: str, options: StudyOptions) -> tuple[Case, dict[str, Any]]:
    network, source = read_network(ReadsSimilarities(path, seed=options.seed))
    table, attribute, max_edges = source.table, options.attribute, options.max_edges
    if table.nodes is None or attribute not in table.nodes.column_names:
        raise InputError(
            f"The nodes in {table.name} have no attribute {attribute!r}. Give a GML or GraphML file, "
            "and name the attribute that holds the true class with --attribute."
        )
    nodes, edges = len(network.ids), network.part.nnz // 2
    if max(nodes, edges) > max_edges:
        raise InputError(
            f"{table.name} has {nodes:,} nodes and {edges:,} edges, and the limit on either is "
            f"{max_edges:,}, because Girvan-Newman's time is cubic. Raise --max-edges, or measure "
            "it with `orograph communities` alone."
        )
    truth = true_classes(read_side_table((path, attribute), "truth", TextOptions()), network.ids)
    return Case(name, None, network, [truth.of]), source.record
