"""`pag`: the prominence of actors, their artifacts and the artifacts' groups."""

from dataclasses import replace

from orograph.io.inputs.side_readers import read_labels, read_optional
from orograph.io.inputs.side_tables import SideTable
from orograph.journal import stage
from orograph.methods.pag.corpus import (
    Bibliography,
    place_corpus,
    read_bibliography,
)
from orograph.methods.pag.groups import count_ungrouped, match_groups, numbered, read_groups
from orograph.methods.pag.infer import infer
from orograph.methods.pag.inference import inference
from orograph.methods.pag.kernels.rounds import Functions, Rounds, summing_to_one
from orograph.methods.pag.on_driver import rank_on_driver
from orograph.methods.pag.on_graphframes import rank_on_graphframes
from orograph.methods.pag.options import PagOptions
from orograph.methods.pag.result import PagResult
from orograph.methods.pag.tables import baseline_table, members_table, named, ranking_table
from orograph.runs.public import public
from orograph.runs.running import running
from orograph.spark.iteration import Stopping
from orograph.spark.scratch import Scratch


@public(PagOptions)
def pag(options: PagOptions) -> PagResult:
    """Rank actors (authors), their artifacts (papers) and the artifacts' groups (venues).

    Scores go round from actors to artifacts (f1), to groups (f2), back to artifacts (f3) and to
    actors (f4), until they settle. After Adali, Lu, Magdon-Ismail and Purnell, "Prominence Ranking
    in Graphs with Community Structure".

    Returns:
        The rankings `actors`, `artifacts` and `groups`, and the groups' `members`.

    Raises:
        InputError: With the cause and the remedy.

    Example:
        >>> import orograph as og, pandas as pd
        >>> papers = pd.DataFrame({"by": ["Ada; Bo", "Bo; Cy", "Cy"], "doi": [1, 2, 3], "at": [*"xxy"]})
        >>> og.pag(papers, actor_separator=";", group_by="at").actors.first().id
        'Cy'
    """
    how = (
        inference(options, options.infer_groups, options.clusters) if options.infer_groups else None
    )
    functions, stopping = options.part(Functions), options.part(Stopping)
    with running(options) as run, Scratch() as scratch:
        with stage("read"):
            read = read_bibliography(options)
            side = _side_tables(options, read)
            run.read(authorships=read.authorships, **side)
            engine, corpus = place_corpus(read, options, scratch)
            groups = match_groups(side["groups"], corpus.artifact_ids)
            actors = named(corpus.actor_ids, side["labels"])
            artifacts = named(corpus.artifact_ids, side["artifact_labels"])
        if how:
            groups = numbered(infer(corpus.on_driver(), corpus.actor_ids, groups.grouping, how))
            run.options |= how.options()
        group_names, grouping = named(groups.ids, side["group_labels"]), groups.grouping
        if engine == "driver":
            raw, history = rank_on_driver(Rounds(corpus.on_driver(), grouping), functions, stopping)
        else:
            raw, history = rank_on_graphframes(corpus, grouping, functions, stopping)
        scores = summing_to_one(raw, grouping)
        tables = {
            "actors": ranking_table(actors, scores.actors),
            "artifacts": ranking_table(artifacts, scores.artifacts),
            "groups": ranking_table(group_names, scores.groups),
            "members": members_table(artifacts, groups),
        }
        counts = {
            "authorships": corpus.count,
            **{name: len(table) for name, table in tables.items()},
            "artifacts_in_no_group": count_ungrouped(grouping, len(corpus.artifact_ids)),
        }
        tables["baseline"] = baseline_table(corpus)
        return PagResult(run.record(counts, engine=engine, convergence=history.record()), tables)


def _side_tables(options: PagOptions, read: Bibliography) -> dict[str, SideTable | None]:
    """Read the groups and the three tables of labels. Each is None if there is none."""
    text, not_of_actors = options.text, replace(options.text, aliases=None)
    return {
        "groups": read_groups(options.groups, read, text),
        "labels": read_labels(options.labels, read.table, text),
        "artifact_labels": read_optional(
            options.artifact_labels, "label", not_of_actors, read.artifact_column
        ),
        "group_labels": read_optional(options.group_labels, "label", not_of_actors),
    }
