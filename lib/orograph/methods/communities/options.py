"""The options of `communities`, of the tests of its model, and of its study."""

from collections.abc import Iterable, Sequence
from dataclasses import field
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union

from orograph.errors import InputError
from orograph.options.declaration import Option, column, input_table, limit
from orograph.options.shared import (
    ANY_TABLE,
    ROW_STEPS,
    EdgeColumns,
    Labelled,
    LimitsMemory,
    Path,
    ReadsNumbers,
    ReadsText,
    RunsTasks,
    Seeded,
    SideSource,
    Source,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray

DEFAULT_NOISE = 0.007  # k is 1 up to 214 nodes.
_FEWEST_SAMPLED = 8  # A node, and the seven nearest that the first step compares.


class Noisy(Seeded):
    noise: Annotated[
        float, Option("alpha + nu: the share of nodes that may be out of place.", "SHARE", most=1)
    ] = DEFAULT_NOISE


class ReadsSimilarities(EdgeColumns, Seeded, LimitsMemory, ReadsNumbers):
    table: Annotated[
        Union[Source, "NDArray[Any]"], input_table(f"The edges: {ANY_TABLE}.", "EDGES")
    ] = field(kw_only=False)
    weight: Annotated[
        str | None, column("The column of weights, which grow with closeness. Default: 1.")
    ] = None
    distance: Annotated[
        str | None, column("The column of edge lengths; a weight is 1 over it.")
    ] = None
    matrix: Annotated[
        bool,
        Option(
            "The table is a square matrix of similarities: a NumPy or SciPy array, whose ids count "
            "from 0, or a pandas DataFrame with the ids as its index.",
            has_flag=False,
        ),
    ] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.weight is not None and self.distance is not None:
            raise InputError("Give --weight or --distance, not both.")
        if self.matrix:
            # Diffusion passes, as it is the checkers' default and was once that of `communities`.
            lifting = ["lifting"] if getattr(self, "lifting", None) == "direct" else []
            self.refuse_changed(
                ["src", "dst", "weight", "distance", "label_column", *ROW_STEPS, *lifting],
                "is for edges. Leave it out",
            )


class CommunitiesOptions(ReadsSimilarities, Noisy, Labelled, RunsTasks, command="communities"):
    """Find the hierarchy of communities inside communities."""

    lifting: Annotated[
        Literal["auto", "diffusion", "direct"],
        Option(
            "The similarity of nodes. auto compares their random walks, chooses the noise and "
            "refines the cut. The paper's are exp(0.05 A), and the adjacency A itself."
        ),
    ] = "auto"
    truth: Annotated[
        SideSource | None, input_table("True classes to measure against: id, class.")
    ] = None
    sample: Annotated[
        int | None,
        Option(
            "Above N nodes, work from samples of N. Default: exact up to 2,000, then 500.",
            least=_FEWEST_SAMPLED,
        ),
    ] = None
    clusters: Annotated[
        int | None, Option("How many the flat cut has. Default: by modularity.")
    ] = None


class BlobOptions(ReadsSimilarities):
    nodes: Annotated[Iterable[Any], Option("The ids of the set to test, C.")] = field(kw_only=False)
    alpha: Annotated[float, Option("The share of all nodes that may be out of place.", most=1)]

    lifting: Annotated[
        Literal["diffusion", "direct"],
        Option("The similarity of nodes: exp(0.05 A), or the adjacency A itself."),
    ] = "diffusion"


class StableCommunityOptions(BlobOptions):
    nu: Annotated[float, Option("The share of all nodes that may be removed as bad.", most=1)] = 0
    bad: Annotated[
        Iterable[Any], Option("Nodes known to be bad. More are sought, as far as nu allows.")
    ] = ()
    blobs: Annotated[
        Iterable[Iterable[Any]] | None,
        Option("The sets to try as blobs. Default: C, and the exact form's communities."),
    ] = None
    majority: Annotated[
        float, Option("The share of a blob that a majority must exceed.", most=1)
    ] = 0.5


class CommunitiesStudyOptions(Noisy, EdgeColumns, ReadsText, command="study communities"):
    """Compare the liftings with Leiden, Girvan-Newman and the lazy random walk."""

    networks: Annotated[
        Source | Sequence[Path] | None,
        input_table(
            "GML or GraphML files with true classes, folders with the tables edges and classes, "
            "or one table of edges with --truth.",
            "[NETWORK]...",
        ),
    ] = field(default=None, kw_only=False)
    truth: Annotated[
        SideSource | None, input_table("The true classes of a single network: id, class.")
    ] = None
    attribute: Annotated[
        str, Option("The nodes' attribute that holds the true class.", "NAME", "Input")
    ] = "gt"
    largest: Annotated[
        int, Option("Generate graphs of 50, 100, 150 and 200 nodes, up to N.", least=0)
    ] = 200
    max_edges: Annotated[
        int, limit("Above N edges or nodes, leave out Girvan-Newman and the walk, which are slow.")
    ] = 5000
