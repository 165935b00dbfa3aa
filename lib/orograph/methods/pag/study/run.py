"""`study pag`: PAG and its baselines against citations."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, quoted
from orograph.io.inputs.side_readers import read_optional, read_side_table
from orograph.journal import stage
from orograph.methods.pag.corpus import gather_corpus, read_bibliography
from orograph.methods.pag.groups import match_groups, read_groups
from orograph.methods.pag.infer import infer
from orograph.methods.pag.inference import inference
from orograph.methods.pag.kernels.rounds import Functions, no_groups
from orograph.methods.pag.options import PagStudyOptions
from orograph.methods.pag.study import evaluation as study
from orograph.methods.pag.study.page import describe
from orograph.runs.public import public
from orograph.runs.result import StudyResult
from orograph.runs.running import Run, running
from orograph.spark.iteration import Stopping


class PagStudy(StudyResult):
    _page_of = describe


@public(PagStudyOptions)
def pag(options: PagStudyOptions) -> PagStudy:
    """Measure rankings of the actors against h-index and tc-10, over a grid of PAG's functions.

    Returns:
        The tables `summary` and `runs`.
    """
    wanted = (inference(options, *one) for one in _wanted(options.infer_groups, options.has_groups))
    inferences = {how.name: how for how in wanted}
    with running(options) as run:
        with stage("read"):
            read = read_bibliography(options)
            groups = read_groups(options.groups, read, options.text)
            run.read(authorships=read.authorships, groups=groups)
            corpus = gather_corpus(read, options.memory)
            given = match_groups(groups, corpus.artifact_ids).grouping
            cited = _citations(run, options, read.artifact_column, corpus.artifact_ids)
        authorships = corpus.on_driver()
        truth = study.ground_truth(authorships, cited, options.top)
        runs = study.baseline_runs(authorships, truth, options.memory)
        groupings = {"nogroups": no_groups(), **({"given": given} if options.has_groups else {})}
        for name, how in inferences.items():
            groupings[name] = infer(authorships, corpus.actor_ids, given, how)
        usual, stopping = options.part(Functions), options.part(Stopping)
        for name, grouping in groupings.items():
            runs += study.pag_runs(name, authorships, grouping, usual, stopping, truth)
        run.options["infer_groups"] = {name: how.options() for name, how in inferences.items()}
        counts = {"actors": len(corpus.actor_ids), "artifacts": len(corpus.artifact_ids)}
        record = run.record(
            {**counts, "citations": round(float(np.sum(cited))), "runs": len(runs)},
            engine="driver",
            groupings={
                name: {"groups": g.groups, "members": len(g.group)} for name, g in groupings.items()
            },
        )
        return PagStudy(
            record, {"summary": study.summary_table(runs), "runs": study.runs_table(runs)}
        )


def _citations(run: Run, options: PagStudyOptions, key: str, artifacts: pa.Array) -> Any:
    """Return each artifact's citations, as given or as counted from the references."""
    if side := read_optional(options.citations, "citation", options.text, key):
        run.read(citations=side)
        return study.given_citations(side, artifacts)
    side = read_side_table(options.references, "reference", options.text, key)
    run.read(references=side)
    return study.counted_citations(side, options.reference_separator, artifacts)


def _wanted(names: str | Sequence[str] | None, has_groups: bool) -> list[tuple[str, str | None]]:
    """Return the method and clusters of each name in --infer-groups: de50 gives ('de', '50')."""
    if names is None:
        names = ["fc", "de50", "de10x10", *(["rc20"] if has_groups else [])]
    wanted = []
    for name in [] if names == "none" else names.split(",") if isinstance(names, str) else names:
        parts = re.fullmatch(r"(fc|de|rc)([0-9x]+)?", str(name).strip())
        if not parts:
            raise InputError(
                f"--infer-groups has {quoted(name)}. List fc, de or rc, the last two perhaps with "
                "their clusters, as in fc,de50,de10x10,rc20; or give none."
            )
        wanted.append((parts[1], parts[2]))
    return wanted
