"""The options of `peaks`, `project`, `rng`, `compare` and the landscape's studies."""

from dataclasses import field
from typing import Annotated, Literal

from orograph.errors import InputError
from orograph.methods.landscape.map.options import DrawsMap
from orograph.options.declaration import Option, Options, column, input_table, limit, names_in
from orograph.options.shared import (
    ANY_TABLE,
    EdgeColumns,
    Labelled,
    LimitsMemory,
    ReadsNumbers,
    ReadsText,
    RunsTasks,
    Seeded,
    SideSource,
    Source,
    SplitsAccounts,
)

_LAND = "Landscape"


class ReadsFollows(SplitsAccounts, LimitsMemory, ReadsText):
    table: Annotated[Source, input_table(f"Who follows whom: {ANY_TABLE}.", "FOLLOWS")] = field(
        kw_only=False
    )
    follower: Annotated[str | None, column("The column of followers.")] = None
    account: Annotated[str | None, column("The column of what they follow.")] = None
    min_followers: Annotated[int, Option("Drop accounts with fewer followers.", panel=_LAND)] = 1
    max_follows: Annotated[
        int | None,
        Option(
            "Leave followers of more accounts out of the distances, not the heights.", panel=_LAND
        ),
    ] = None
    max_pairs: Annotated[int, limit("The most co-follow pairs to compare.")] = 10_000_000_000


class ReadsGraph(EdgeColumns, LimitsMemory, ReadsNumbers):
    table: Annotated[Source, input_table(f"The edges: {ANY_TABLE}.", "EDGES")] = field(
        kw_only=False
    )
    distance: Annotated[str | None, column("The column of edge lengths.")] = None
    similarity: Annotated[
        str | None, column("The column of edge strengths; a length is 1 over it.")
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.distance is not None and self.similarity is not None:
            raise InputError("Give --distance or --similarity, not both.")


class Plans(RunsTasks):
    plan: Annotated[
        Literal["auto", "broadcast", "shuffle"],
        Option("How Spark does the joins. The result is the same.", panel="Limits"),
    ] = "auto"

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.plan, self.engine) == ("shuffle", "driver"):
            raise InputError("--plan shuffle runs on Spark. Drop it, or drop --engine driver.")

    @property
    def needs_spark(self) -> bool:
        return super().needs_spark or self.plan == "shuffle"


class FindsPeaks(Options):
    plateaus: Annotated[
        Literal["paper", "merge"],
        Option("Flat summits are peaks: only the highest (paper), or all (merge).", panel=_LAND),
    ] = "paper"


class HasHeights(FindsPeaks, ReadsNumbers):
    heights: Annotated[
        SideSource | None,
        input_table(
            "An aggregate of each node's rows, such as 'sum(price)', or a table (id, number). "
            "Default: followers; in a graph, degree.",
            "AGGREGATE|TABLE[:COLUMN]|degree|h-index",
        ),
    ] = None
    citations: Annotated[
        SideSource | None, input_table("For the h-index: each paper's citations.")
    ] = None
    max_triples: Annotated[int, limit("The most triples that the mountain graph may have.")] = (
        20_000_000
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if (isinstance(self.heights, str) and self.heights == "h-index") != (
            self.citations is not None
        ):
            raise InputError(
                "--heights h-index and --citations go together. Give both, or neither."
            )


class PeaksOptions(
    ReadsFollows, ReadsGraph, HasHeights, Labelled, Plans, DrawsMap, command="peaks"
):
    """Find who leads each corner, and the peaks with their key cols and line parents."""

    table: Annotated[
        Source, input_table(f"Who follows whom, or with --edges a graph: {ANY_TABLE}.", "TABLE")
    ] = field(kw_only=False)
    edges: Annotated[bool, Option("The table is a graph, not follows.", panel="Input")] = False
    rng: Annotated[bool, Option("Walk on a graph's RNG, or on all its edges.", panel=_LAND)] = True
    largest_component: Annotated[bool, Option("Keep only the largest component.", panel=_LAND)] = (
        False
    )
    min_prominence: Annotated[
        float | None,
        Option("Keep only such peaks. The table may then be a saved run.", panel=_LAND),
    ] = None
    mountain_graph: Annotated[
        bool, Option("Also list every peak, key col and dominator.", panel=_LAND)
    ] = False
    resamples: Annotated[
        int | None,
        Option(
            "Find the peaks of this many random halves of the followers too, to see which last.",
            panel=_LAND,
            least=2,
        ),
    ] = None
    twins: Annotated[
        Literal["auto", "pairs", "classes"],
        Option(
            "List every edge between accounts with the same followers, or one for each class.",
            panel="Limits",
        ),
    ] = "auto"
    metric: Annotated[
        Literal["whole", "rng"],
        Option("Measure in the whole graph, or only along the RNG.", panel="Limits"),
    ] = "whole"

    def __post_init__(self) -> None:
        super().__post_init__()
        why = (
            "is for follows. Drop it, or drop --edges"
            if self.edges
            else "is for a graph. Add --edges, or drop it"
        )
        self.refuse_changed(self._for_other_input, why)
        if self.edges and self.resamples:
            raise InputError(
                "--resamples draws halves of the followers, and a graph has none: its edges are "
                "no independent observations. Drop it, or give the follows behind the graph."
            )
        if not (self.map or self.resamples):
            self.refuse_changed(["seed"], "is for --resamples and --map. Add one, or drop it")
        if not self.rng and self.metric == "rng":
            raise InputError("--metric rng needs the RNG. Drop it, or drop --no-rng.")

    @property
    def _for_other_input(self) -> list[str]:
        """Return the names of the options that only the other kind of input has."""
        names = [*names_in(ReadsFollows), "twins"] if self.edges else [*names_in(ReadsGraph), "rng"]
        return [
            name for name in names if name not in names_in(LimitsMemory) + names_in(ReadsNumbers)
        ]


class ProjectOptions(ReadsFollows, Labelled, Plans, command="project"):
    """Join the accounts that share a follower, at their Jaccard distance."""


class SimilarOptions(ReadsFollows, Labelled, RunsTasks, command="similar"):
    """List each account's most similar accounts, by the followers that they share."""

    top: Annotated[int, Option("How many to list for each account.")] = 10
    measure: Annotated[
        Literal["jaccard", "cosine", "confidence", "lift"],
        Option(
            "What the lists are ranked by. Confidence is the share that also follows the other."
        ),
    ] = "jaccard"
    min_shared: Annotated[int, Option("List only pairs with this many shared followers.")] = 1


class RngOptions(ReadsGraph, Labelled, Plans, command="rng"):
    """Thin a graph to its relative neighbourhood graph."""


class LandscapeStudyOptions(ReadsFollows, HasHeights, Seeded, command="study landscape"):
    """Set a landscape's sizes and distances beside those of samples."""

    repeats: Annotated[int, Option("How many samples each mean is over.")] = 10
    alpha: Annotated[
        float, Option("How much RCMH shuns nodes of high degree, from 0 to 1.", most=1)
    ] = 0.1
    max_steps: Annotated[int, limit("The most steps of one walk.")] = 10_000_000


class StabilityOptions(ReadsFollows, FindsPeaks, Seeded, RunsTasks, command="study stability"):
    """Count the top leaders and peaks on which two halves of the followers agree."""

    splits: Annotated[int, Option("How often to split the followers in two.")] = 5
    resamples: Annotated[int, Option("How many resamples each half gets.", least=2)] = 20
    top: Annotated[int, Option("How many of each half's peaks to compare.")] = 50


class RandomStudyOptions(Seeded, command="study random-landscapes"):
    """Plot the sizes and densities of the landscapes of random graphs."""

    points: Annotated[int, Option("How many densities to try for each size.", least=2)] = 50
    repeats: Annotated[int, Option("How many graphs each mean is over.")] = 20
