"""`study landscape` and `study random-landscapes`."""

from typing import cast

from orograph.errors import InputError
from orograph.journal import stage
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.options import (
    LandscapeStudyOptions,
    RandomStudyOptions,
)
from orograph.methods.landscape.pipeline import Rules, find_landscape
from orograph.methods.landscape.plans.choose import open_follows
from orograph.methods.landscape.plans.follows import FollowsNetwork
from orograph.methods.landscape.plans.network import Edges
from orograph.methods.landscape.reading import read_follows, read_heights
from orograph.methods.landscape.study import page, random_page
from orograph.methods.landscape.study.evaluation import Sampling, distances_table, sizes_table
from orograph.methods.landscape.study.random_landscapes import random_means
from orograph.methods.landscape.tables import kept_triples
from orograph.runs.public import public
from orograph.runs.result import StudyResult
from orograph.runs.running import running


class LandscapeStudy(StudyResult):
    _page_of = page.describe


class RandomStudy(StudyResult):
    _page_of = random_page.describe


@public(LandscapeStudyOptions)
def landscape(options: LandscapeStudyOptions) -> LandscapeStudy:
    """Measure the largest component's landscape, beside samples of the same sizes.

    Returns:
        The paper's Tables 1 and 2, as `sizes` and `distances`.
    """
    with running(options) as run:
        source = read_follows(run, options)
        heights = read_heights(run, options, source.node_rows)
        network = open_follows(run, source, options, "broadcast", "pairs")
        table = cast(FollowsNetwork, network).numbered_projection()
        Limits(options.memory, options.max_pairs).require_edges(table.count())
        whole = Edges.of(table.to_arrow())
        if len(whole.src) == 0:
            raise InputError(
                f"No two accounts in {source.table.name} share a follower. Check the columns."
            )
        land = find_landscape(
            network, heights, None, Rules(options.plateaus == "merge", largest_component=True)
        )
        triples = kept_triples(
            land.nodes, land.hierarchy, land.representative, options.max_triples, options.memory
        )
        with stage("samplers"):
            sizes = sizes_table(land, whole, triples, options.part(Sampling))
            tables = {"sizes": sizes, "distances": distances_table(land)}
        return LandscapeStudy(run.record(), tables)


@public(RandomStudyOptions)
def random_landscapes(options: RandomStudyOptions) -> RandomStudy:
    """Measure the landscapes of random two-mode graphs.

    Returns:
        The paper's Figure 3, as the table `means`.
    """
    with running(options) as run:
        with stage("random landscapes"):
            means = random_means(options.seed, options.points, options.repeats)
        return RandomStudy(run.record(), {"means": means})
