"""`study communities`."""

import os
from collections.abc import Iterator, Sequence, Set

from orograph.errors import InputError, counted, redact
from orograph.io.inputs.side_readers import read_side_table
from orograph.io.stores.locations import locate
from orograph.journal import stage, warn
from orograph.methods.communities.hierarchy import make_plan
from orograph.methods.communities.options import CommunitiesStudyOptions, ReadsSimilarities
from orograph.methods.communities.reading import read_network
from orograph.methods.communities.study.evaluation import Case, compare_methods, generated_cases
from orograph.methods.communities.study.page import describe
from orograph.methods.communities.tables import true_classes
from orograph.options.checks import require_extra
from orograph.options.shared import LimitsMemory, SideSource, Source, TextOptions
from orograph.runs.public import public
from orograph.runs.result import StudyResult
from orograph.runs.running import Run, running


class CommunitiesStudy(StudyResult):
    _page_of = describe


@public(CommunitiesStudyOptions)
def communities(options: CommunitiesStudyOptions) -> CommunitiesStudy:
    """Measure the liftings, Leiden, Girvan-Newman and the lazy random walk against true classes.

    Returns:
        The table `recovery`, with each one's error and time, and the quality of its flat cut.

    Example:
        >>> import orograph as og, pandas as pd
        >>> edges = pd.DataFrame([(n, n // 8 * 8 + m) for n in range(16) for m in range(n % 8)])
        >>> classes = pd.DataFrame({"id": range(16), "team": [0] * 8 + [1] * 8})
        >>> study = og.study("communities", edges, truth=classes, largest=0)
        >>> study.run["inputs"]["edges"]["rows"]
        56
    """
    require_extra("igraph", "igraph", "study communities")
    networks = _networks(options)
    with running(options) as run:
        with stage("read"):
            cases = [_real_case(network, options, run) for network in networks]
        for case in cases:
            if case.size > options.max_edges:
                warn(
                    f"Girvan-Newman and the lazy random walk are left out on {case.name}, which has "
                    f"{len(case.network.ids):,} nodes and {case.network.part.nnz // 2:,} edges. "
                    "Raise --max-edges to include them; their time is cubic."
                )
        cases += generated_cases(options.largest, options.seed)
        if not cases:
            raise InputError("There is no graph to study. Give networks, or --largest 50 or more.")
        memory = LimitsMemory().memory
        plans = [
            make_plan(c.network, "auto", options.noise, None, options.seed, memory) for c in cases
        ]
        with stage("compare"):
            recovery = compare_methods(cases, plans, options.max_edges)
        return CommunitiesStudy(run.record(), {"recovery": recovery})


def _networks(options: CommunitiesStudyOptions) -> list[Source]:
    """Return the given networks as a list without repeats. --truth needs exactly one."""
    given = options.networks
    networks: list[Source]
    if given is None:
        networks = []
    elif isinstance(given, str) or not isinstance(given, Sequence | Set | Iterator):
        networks = [given]
    else:
        paths = list(given)
        if not all(isinstance(path, str | os.PathLike) for path in paths):
            raise InputError("A list of networks must hold paths. Give a DataFrame by itself.")
        networks = list(dict.fromkeys(os.fspath(path) for path in paths))
    if options.truth is not None and len(networks) != 1:
        raise InputError(
            f"--truth is for one network, and you gave {counted(len(networks), 'network')}. To study "
            "several, give each a folder with the tables edges and classes."
        )
    return networks


def _real_case(edges: Source, options: CommunitiesStudyOptions, run: Run) -> Case:
    """Read one network with its true classes, and record both in `run.inputs`."""
    truth: SideSource | None = options.truth
    name, text = "edges", options.text
    if isinstance(edges, str | os.PathLike):
        path = os.fspath(edges)
        name = os.path.basename(path.rstrip("/")).split(".")[0]
        name = redact(path) if not name or name in run.inputs else name
        inside = _tables_inside(path)
        if "edges" in inside:
            edges, truth = inside["edges"], inside.get("classes") if truth is None else truth
    network, source = read_network(options.part(ReadsSimilarities, table=edges))
    if truth is None:
        table, attribute = source.table, options.attribute
        if table.nodes is None or attribute not in table.nodes.column_names:
            raise InputError(
                f"The nodes in {table.name} have no attribute {attribute!r}. Give their true "
                "classes with --truth, or name the attribute of a GML or GraphML file with "
                "--attribute."
            )
        classes = read_side_table((edges, attribute), "truth", TextOptions())
    else:
        classes = read_side_table(truth, "truth", text)
    case = Case(name, None, network, [true_classes(classes, network.ids).of])
    run.inputs |= {name: source.record} | (
        {} if truth is None else {f"{name} truth": classes.record}
    )
    return case


def _tables_inside(path: str) -> dict[str, str]:
    """Return a folder's paths by name without extension, or {} if the path is no folder."""
    if path.startswith("table:") or not (folder := locate(path)).is_folder():
        return {}
    return {child.name.split(".")[0]: str(child) for child in folder.children()}
