"""Read a large network as a landscape."""
# Made from the declared options by `python -m tests.stubs`. Do not edit.

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal, overload

import pandas as pd
from numpy.typing import NDArray
from pyspark.sql import DataFrame, SparkSession

from orograph.api.preview import Preview
from orograph.api.study import study as study
from orograph.errors import InputError as InputError
from orograph.methods.communities.result import CommunitiesResult as CommunitiesResult
from orograph.methods.islands.result import IslandsResult as IslandsResult
from orograph.methods.landscape.over_time.options import Peaks
from orograph.methods.landscape.over_time.result import CompareResult as CompareResult
from orograph.methods.landscape.over_time.result import TimelineResult as TimelineResult
from orograph.methods.landscape.result import EdgesResult as EdgesResult
from orograph.methods.landscape.result import PeaksResult as PeaksResult
from orograph.methods.landscape.result import SimilarResult as SimilarResult
from orograph.methods.noderank.options import WeightSource
from orograph.methods.noderank.result import NodeRankResult as NodeRankResult
from orograph.methods.pag.result import PagResult as PagResult
from orograph.options.shared import Path, SideSource, Source
from orograph.runs.result import Result
from orograph.runs.result import StudyResult as StudyResult

__version__: str

def communities(
    table: Source | NDArray[Any],
    *,
    lifting: Literal["auto", "diffusion", "direct"] = "auto",
    truth: SideSource | None = None,
    sample: int | None = None,
    clusters: int | None = None,
    weight: str | None = None,
    distance: str | None = None,
    matrix: bool = False,
    src: str | None = None,
    dst: str | None = None,
    noise: float = 0.007,
    seed: int = 0,
    max_memory: str | int | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    engine: Literal["auto", "spark", "driver"] = "auto",
    scratch: Path | None = None,
) -> CommunitiesResult:
    """Find the hierarchy of an undirected graph's communities.

    Nodes merge when they share most of their t nearest neighbours, for growing t, under a median
    test that a few misplaced nodes cannot sway. After Balcan and Liang, "Modeling and Detecting
    Community Hierarchies". A run that finds no more structure than a random graph has says so first.

    Args:
        table: The edges: a file, a folder, a pattern or table:NAME; in Python also a DataFrame.
        lifting: The similarity of nodes. auto compares their random walks, chooses the noise and
            refines the cut. The paper's are exp(0.05 A), and the adjacency A itself.
        truth: True classes to measure against: id, class.
        sample: Above N nodes, work from samples of N. Default: exact up to 2,000, then 500.
        clusters: How many the flat cut has. Default: by modularity.
        weight: The column of weights, which grow with closeness. Default: 1.
        distance: The column of edge lengths; a weight is 1 over it.
        matrix: The table is a square matrix of similarities: a NumPy or SciPy array, whose ids
            count from 0, or a pandas DataFrame with the ids as its index.
        src: The column of one end of each edge.
        dst: The column of the other end.
        noise: alpha + nu: the share of nodes that may be out of place.
        seed: Seeds every random choice.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        engine: Where the work runs; the driver starts no JVM. The result is the same.
        scratch: Where the run keeps its index and tables meanwhile.

    Returns:
        The tree in `communities`, each node's place in `members`, and flat cuts of it.

    Raises:
        InputError: With the cause and the remedy.
    """

def compare(
    old: Peaks, new: Peaks, *, labels: SideSource | None = None, min_change: float = 1.5
) -> CompareResult:
    """Find the nodes that rose or fell between two runs of `peaks`, and the peaks that changed.

    Args:
        old: The earlier run of peaks, saved or not.
        new: The later one.
        labels: Names to show: id, label.
        min_change: A mover's share changes by more than this many times.

    Returns:
        The `movers`, whose share of the followers changed by more than chance, by their p-values.
        Also the `changes` of peaks, the largest first. If both runs have resamples, those that
        exceed the noise are marked, and lead.
    """

def export(
    run: Path | Result,
    out: Path,
    *,
    format: Literal["all", "csv", "graphml", "pajek"] = "all",
    only: str | Sequence[str] | None = None,
    plain: bool = False,
    overwrite: bool = False,
    max_memory: str | int | None = None,
) -> list[str]:
    """Write a run for other programs: its tables as CSV, and its graphs as GraphML and Pajek.

    Args:
        run: A saved run; in Python also a result.
        out: The folder to write to.
        format: CSV serves every table; GraphML and Pajek serve graphs.
        only: The tables and graphs to write, with commas between.
        plain: CSV for programs: no byte-order mark, and no guards for spreadsheets.
        overwrite: Replace what is there.
        max_memory: What the driver may take, such as 8g. Default: half the machine.

    Returns:
        The paths of the files.
    """

def is_compact_blob(
    table: Source | NDArray[Any],
    nodes: Iterable[Any],
    *,
    alpha: float,
    lifting: Literal["diffusion", "direct"] = "diffusion",
    weight: str | None = None,
    distance: str | None = None,
    matrix: bool = False,
    src: str | None = None,
    dst: str | None = None,
    seed: int = 0,
    max_memory: str | int | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> bool:
    """Whether these nodes, C, are a compact blob.

    Of its |C| nearest, a node inside may have at most alpha * n outside, and a node outside at most
    alpha * n inside.

    Args:
        table: The edges: a file, a folder, a pattern or table:NAME; in Python also a DataFrame.
        nodes: The ids of the set to test, C.
        alpha: The share of all nodes that may be out of place.
        lifting: The similarity of nodes: exp(0.05 A), or the adjacency A itself.
        weight: The column of weights, which grow with closeness. Default: 1.
        distance: The column of edge lengths; a weight is 1 over it.
        matrix: The table is a square matrix of similarities: a NumPy or SciPy array, whose ids
            count from 0, or a pandas DataFrame with the ids as its index.
        src: The column of one end of each edge.
        dst: The column of the other end.
        seed: Seeds every random choice.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        Whether they are.
    """

def is_stable_community(
    table: Source | NDArray[Any],
    nodes: Iterable[Any],
    *,
    nu: float = 0,
    bad: Iterable[Any] = (),
    blobs: Iterable[Iterable[Any]] | None = None,
    majority: float = 0.5,
    alpha: float,
    lifting: Literal["diffusion", "direct"] = "diffusion",
    weight: str | None = None,
    distance: str | None = None,
    matrix: bool = False,
    src: str | None = None,
    dst: str | None = None,
    seed: int = 0,
    max_memory: str | int | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> bool:
    """Whether these nodes, C, are a stable community once at most nu * n bad nodes are removed.

    Each node of C must lie in a compact blob inside C, of more than 6 (alpha + nu) n nodes. In that
    blob, a majority must have at most alpha * n outside C among their |C| nearest. No node outside
    may have more than alpha * n inside C among its own.

    Args:
        table: The edges: a file, a folder, a pattern or table:NAME; in Python also a DataFrame.
        nodes: The ids of the set to test, C.
        nu: The share of all nodes that may be removed as bad.
        bad: Nodes known to be bad. More are sought, as far as nu allows.
        blobs: The sets to try as blobs. Default: C, and the exact form's communities.
        majority: The share of a blob that a majority must exceed.
        alpha: The share of all nodes that may be out of place.
        lifting: The similarity of nodes: exp(0.05 A), or the adjacency A itself.
        weight: The column of weights, which grow with closeness. Default: 1.
        distance: The column of edge lengths; a weight is 1 over it.
        matrix: The table is a square matrix of similarities: a NumPy or SciPy array, whose ids
            count from 0, or a pandas DataFrame with the ids as its index.
        src: The column of one end of each edge.
        dst: The column of the other end.
        seed: Seeds every random choice.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        True is a proof. False is one only for the bad nodes and blobs that were given or tried.
    """

def islands(
    table: Source,
    *,
    undirected: bool = False,
    keep_lines: int = 1000000,
    max_pairs: int = 10000000000,
    weight: str | None = None,
    distance: str | None = None,
    weight_by: Literal["transitive", "cyclic", "triangles", "rings4", "spc"] | None = None,
    values: SideSource | None = None,
    value_by: Literal["degree", "core", "pagerank"] | None = None,
    min_size: int = 2,
    max_size: int | None = None,
    simple: bool = False,
    level: float | None = None,
    src: str | None = None,
    dst: str | None = None,
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    engine: Literal["auto", "spark", "driver"] = "auto",
    scratch: Path | None = None,
    max_memory: str | int | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> IslandsResult:
    """Find the maximal regular line or vertex islands within size limits.

    A line island is held together by lines that are all heavier than any line that leaves it. A
    vertex island is connected, and all its vertices are higher than all their other neighbours.
    After Batagelj and Zaveršnik, "Islands".

    Args:
        table: The lines: a file, a folder, a pattern or table:NAME; in Python also a DataFrame. Or
            a saved islands run, for other limits.
        undirected: Take each row as two opposite arcs.
        keep_lines: Past this many rows, keep only a spanning forest.
        max_pairs: The most pairs of lines to search for rings.
        weight: Line weights. Default: the column weight, or the first of numbers.
        distance: Line lengths; the weight is minus the length.
        weight_by: Line weights by a count of triangles, 4-cycles or search paths.
        values: Vertex values: id, number.
        value_by: Vertex values from the network itself.
        min_size: The fewest vertices of an island.
        max_size: The most vertices. Default: no limit.
        simple: Only those with one local peak.
        level: The components of the cut at this level.
        src: The column of one end of each edge.
        dst: The column of the other end.
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        engine: Where the work runs; the driver starts no JVM. The result is the same.
        scratch: Where the run keeps its index and tables meanwhile.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        The `islands` and their `members`, and the hierarchy to choose others from.

    Raises:
        InputError: With the cause and the remedy.
    """

class _Loaded(  # type: ignore[misc]
    CommunitiesResult,
    CompareResult,
    EdgesResult,
    IslandsResult,
    NodeRankResult,
    PagResult,
    PeaksResult,
    SimilarResult,
    StudyResult,
    TimelineResult,
):
    """Which tables a saved run has is known only once it is open."""

@overload
def load(path: Path) -> _Loaded:
    """Open a saved run: `load(path)`, or `load(spark, path)`.

    Args:
        spark: If it is left out or None, the active session. Without one, a local run starts Spark
            only when a Spark DataFrame is asked for.
        path: The run's folder.

    Returns:
        The kind of result that the run's command returns, such as a `PeaksResult`.
    """

@overload
def load(spark: SparkSession | None, path: Path) -> _Loaded:
    """Open a saved run: `load(path)`, or `load(spark, path)`.

    Args:
        spark: If it is left out or None, the active session. Without one, a local run starts Spark
            only when a Spark DataFrame is asked for.
        path: The run's folder.

    Returns:
        The kind of result that the run's command returns, such as a `PeaksResult`.
    """

def noderank(
    table: Source,
    *,
    action_weights: bool = True,
    only_action: str | None = None,
    largest_scc: bool = False,
    intimacy: bool = True,
    actor: str | None = None,
    informer: str | None = None,
    time: str | None = None,
    action: str | None = None,
    slot: str | timedelta = "6h",
    weights: WeightSource | None = None,
    embeddings: Source | None = None,
    follows: Source | None = None,
    damping: float = 0.85,
    dimensions: int = 64,
    walks: int = 5,
    walk_length: int = 20,
    window: int = 5,
    p: float = 1.0,
    q: float = 1.0,
    seed: int = 0,
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    engine: Literal["auto", "graphframes", "driver"] = "auto",
    graphframes_jar: Path | None = None,
    tolerance: float = 1e-06,
    max_iterations: int = 200,
    max_memory: str | int | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> NodeRankResult:
    """Rank accounts by how much of a story spread from them, beside their PageRank.

    An account passes the votes that it gets in a time slot to those who had informed it by then,
    weighted by the kind of action and by how close the two are. After Liu, Mou and Ji,
    "Discovering Key Nodes in a Temporal Social Network".

    Args:
        table: The log of actions: a file, a folder, a pattern or table:NAME; in Python also a
            DataFrame.
        action_weights: Weigh each action by its kind.
        only_action: Keep only this kind of action.
        largest_scc: Keep only the largest strong component.
        intimacy: Weigh each arc by how close its ends are.
        actor: The column of who acted.
        informer: The column of whose message it was.
        time: The column of times.
        action: The column of kinds, such as RT, RE, MT.
        slot: The length of a time slot, such as 360s or 1d.
        weights: From 0 to 1 for each kind, or a table. Default: RT=1,RE=0.8,MT=0.4,other=0.6.
        embeddings: Vectors, as word2vec text or a table. Default: train.
        follows: Who follows whom, to train on. Default: the actions.
        damping: The share of its votes that an account passes on.
        dimensions: The length of a trained vector.
        walks: Walks from each account.
        walk_length: Accounts in a walk.
        window: Steps within which accounts count as close.
        p: Above 1, walks turn back less often.
        q: Above 1, walks stay nearer home.
        seed: Seeds every random choice.
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        engine: Where the rounds run. The scores are the same.
        graphframes_jar: GraphFrames' jars, or their folder, in place of a download.
        tolerance: Stop when a round changes the scores by less, in sum.
        max_iterations: Stop, with a warning, after this many rounds.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        The table `ranks`, and `embeddings` if the run trained them.

    Raises:
        InputError: With the cause and the remedy.
    """

def pag(
    table: Source,
    *,
    artifact_labels: SideSource | None = None,
    group_labels: SideSource | None = None,
    infer_groups: Literal["fc", "de", "rc"] | None = None,
    clusters: int | str | None = None,
    f1: Literal["avg", "max", "sum"] = "avg",
    f2: Literal["avg", "top-avg"] = "avg",
    f3: Literal["avg", "max"] = "avg",
    f4: Literal["sum", "sum2", "top-sum", "top-sum2"] = "sum",
    actor: str | None = None,
    artifact: str | None = None,
    actor_separator: str | None = None,
    groups: SideSource | None = None,
    group_by: str | Sequence[str] | None = None,
    overlap: float = 0.5,
    landmarks: int = 50,
    sample: int = 100000,
    top_percent: float = 10,
    top_weight: float = 0.75,
    max_pairs: int | None = None,
    seed: int = 0,
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    engine: Literal["auto", "graphframes", "driver"] = "auto",
    graphframes_jar: Path | None = None,
    tolerance: float = 1e-06,
    max_iterations: int = 200,
    max_memory: str | int | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> PagResult:
    """Rank actors (authors), their artifacts (papers) and the artifacts' groups (venues).

    Scores go round from actors to artifacts (f1), to groups (f2), back to artifacts (f3) and to
    actors (f4), until they settle. After Adali, Lu, Magdon-Ismail and Purnell, "Prominence Ranking
    in Graphs with Community Structure".

    Args:
        table: Who made what: a file, a folder, a pattern or table:NAME; in Python also a DataFrame.
        artifact_labels: Artifacts' names.
        group_labels: Groups' names.
        infer_groups: Find groups by modularity (fc) or embedding (de), or cluster the given ones
            (rc).
        clusters: How many, or for de 10x10. Default: de 50, rc 20.
        f1: From actors to an artifact.
        f2: From artifacts to a group.
        f3: From groups to an artifact.
        f4: From artifacts to an actor. sum2 shares an artifact among its actors.
        actor: The column of actors, such as authors.
        artifact: The column of what they made.
        actor_separator: What stands between the actors of one cell, such as ';'.
        groups: Groups, such as venues: artifact, group.
        group_by: Or the input's own columns that name the group.
        overlap: de: join each cluster with this share of the best posterior.
        landmarks: de: how many artifacts to measure from.
        sample: de: the most artifacts to fit the mixture to.
        top_percent: How many of the best and worst scores a top- function takes.
        top_weight: The weight of the best against the worst.
        max_pairs: The most pairs of artifacts to compare. Default: fc 2e7, de 1e10.
        seed: Seeds every random choice.
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        engine: Where the rounds run. The scores are the same.
        graphframes_jar: GraphFrames' jars, or their folder, in place of a download.
        tolerance: Stop when a round changes the scores by less, in sum.
        max_iterations: Stop, with a warning, after this many rounds.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        The rankings `actors`, `artifacts` and `groups`, and the groups' `members`.

    Raises:
        InputError: With the cause and the remedy.
    """

def peaks(
    table: Source,
    *,
    edges: bool = False,
    rng: bool = True,
    largest_component: bool = False,
    min_prominence: float | None = None,
    mountain_graph: bool = False,
    resamples: int | None = None,
    twins: Literal["auto", "pairs", "classes"] = "auto",
    metric: Literal["whole", "rng"] = "whole",
    follower: str | None = None,
    account: str | None = None,
    min_followers: int = 1,
    max_follows: int | None = None,
    max_pairs: int = 10000000000,
    account_separator: str | None = None,
    distance: str | None = None,
    similarity: str | None = None,
    src: str | None = None,
    dst: str | None = None,
    heights: SideSource | None = None,
    citations: SideSource | None = None,
    max_triples: int = 20000000,
    plateaus: Literal["paper", "merge"] = "paper",
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    plan: Literal["auto", "broadcast", "shuffle"] = "auto",
    engine: Literal["auto", "spark", "driver"] = "auto",
    scratch: Path | None = None,
    map: bool = False,
    map_size: int | Literal["all"] | None = None,
    like: Path | Result | None = None,
    attributes: SideSource | list[SideSource] | None = None,
    name_regions: SideSource | None = None,
    title: str | None = None,
    nouns: str | Sequence[str] | None = None,
    seed: int = 0,
    max_memory: str | int | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> PeaksResult:
    """Find who leads each corner, and the peaks with their prominence, key col and line parent.

    Accounts that share a follower are joined, at the Jaccard distance of their followers. A leader
    is higher than the accounts most like it, and its reach says how many of them. A peak is higher
    than all its neighbours in the relative neighbourhood graph (RNG) of that projection.
    After Stubbemann and Stumme, "The Mont Blanc of Twitter".

    Args:
        table: Who follows whom, or with edges=True a graph: a file, a folder, a pattern or
            table:NAME; in Python also a DataFrame.
        edges: The table is a graph, not follows.
        rng: Walk on a graph's RNG, or on all its edges.
        largest_component: Keep only the largest component.
        min_prominence: Keep only such peaks. The table may then be a saved run.
        mountain_graph: Also list every peak, key col and dominator.
        resamples: Find the peaks of this many random halves of the followers too, to see which
            last.
        twins: List every edge between accounts with the same followers, or one for each class.
        metric: Measure in the whole graph, or only along the RNG.
        follower: The column of followers.
        account: The column of what they follow.
        min_followers: Drop accounts with fewer followers.
        max_follows: Leave followers of more accounts out of the distances, not the heights.
        max_pairs: The most co-follow pairs to compare.
        account_separator: Split each cell of accounts at this text, such as '|'.
        distance: The column of edge lengths.
        similarity: The column of edge strengths; a length is 1 over it.
        src: The column of one end of each edge.
        dst: The column of the other end.
        heights: An aggregate of each node's rows, such as 'sum(price)', or a table (id, number).
            Default: followers; in a graph, degree.
        citations: For the h-index: each paper's citations.
        max_triples: The most triples that the mountain graph may have.
        plateaus: Flat summits are peaks: only the highest (paper), or all (merge).
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        plan: How Spark does the joins. The result is the same.
        engine: Where the work runs; the driver starts no JVM. The result is the same.
        scratch: Where the run keeps its index and tables meanwhile.
        map: Draw a map of the nodes.
        map_size: How many of the highest nodes the map has. Default: as many as fit, up to a
            million.
        like: A run whose map to start from, so that places stay where they were.
        attributes: A layer to colour and filter the map by: a column, an aggregate such as
            'mean(Year)', a table (id, value), or a run of islands, communities, noderank or pag.
            Repeat it for more; in Python, give a list.
        name_regions: Name each region for its highest place, the typical words of its labels, a
            layer's typical categories, or by a table (any member, name). Default: the first layer
            of text categories, or else summit.
        title: The map's title.
        nouns: The map's words for a follower and for a place, such as listener,artist. Default:
            from the columns.
        seed: Seeds every random choice.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        The `leaders`, the tree in `peaks`, and the `nodes` and `edges` of the landscape. With
        `map`, also its `places`, `regions` and `neighbours`.

    Raises:
        InputError: With the cause and the remedy.
    """

def preview(
    table: Source,
    *,
    for_: Literal[
        "peaks",
        "project",
        "similar",
        "timeline",
        "rng",
        "islands",
        "noderank",
        "pag",
        "communities",
        "study landscape",
        "study stability",
        "study noderank",
        "study pag",
        "study communities",
    ]
    | None = None,
    follower: str | None = None,
    account: str | None = None,
    actor: str | None = None,
    informer: str | None = None,
    artifact: str | None = None,
    time: str | None = None,
    label_column: str | Sequence[str] | None = None,
    src: str | None = None,
    dst: str | None = None,
    account_separator: str | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> Preview:
    """Show how a command would read a table, without running it.

    Of a large table only the first rows are checked, so a run may still find faults further down.
    With `where` or `join`, all rows are read and counted.

    Args:
        table: The table: a file, a folder, a pattern or table:NAME; in Python also a DataFrame.
        for_: The command to read it for. Default: the one that its columns suggest.
        follower: The column of followers.
        account: The column of what they follow.
        actor: The column of actors or authors.
        informer: The column of those whom they act on.
        artifact: The column of what they made.
        time: The column of times.
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        src: The column of one end of each edge.
        dst: The column of the other end.
        account_separator: Split each cell of accounts at this text, such as '|'.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        The `format`, the `columns` by role, those `unused`, the first `rows`, the `warnings`, and
        the `command` to run. Print it to see them all.
    """

def project(
    table: Source,
    *,
    follower: str | None = None,
    account: str | None = None,
    min_followers: int = 1,
    max_follows: int | None = None,
    max_pairs: int = 10000000000,
    account_separator: str | None = None,
    max_memory: str | int | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    plan: Literal["auto", "broadcast", "shuffle"] = "auto",
    engine: Literal["auto", "spark", "driver"] = "auto",
    scratch: Path | None = None,
) -> EdgesResult:
    """Join the accounts that share a follower, at the Jaccard distance of their followers.

    Args:
        table: Who follows whom: a file, a folder, a pattern or table:NAME; in Python also a
            DataFrame.
        follower: The column of followers.
        account: The column of what they follow.
        min_followers: Drop accounts with fewer followers.
        max_follows: Leave followers of more accounts out of the distances, not the heights.
        max_pairs: The most co-follow pairs to compare.
        account_separator: Split each cell of accounts at this text, such as '|'.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        plan: How Spark does the joins. The result is the same.
        engine: Where the work runs; the driver starts no JVM. The result is the same.
        scratch: Where the run keeps its index and tables meanwhile.

    Returns:
        The whole projection, as `edges` and `nodes`.
    """

@overload
def read(
    path: Path,
    *,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a table as the commands do: `read(path)` to pandas, and `read(spark, path)` to Spark.

    The first form starts no Spark for local files.

    Args:
        spark: With None, the active session, or else a new local one.
        path: A file, folder or pattern that Spark can reach, or table:NAME.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        All its columns. In text, one holds integers if every cell is a plain integer.
    """

@overload
def read(
    spark: SparkSession | None,
    path: Path,
    *,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> DataFrame:
    """Read a table as the commands do: `read(path)` to pandas, and `read(spark, path)` to Spark.

    The first form starts no Spark for local files.

    Args:
        spark: With None, the active session, or else a new local one.
        path: A file, folder or pattern that Spark can reach, or table:NAME.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        All its columns. In text, one holds integers if every cell is a plain integer.
    """

def rng(
    table: Source,
    *,
    distance: str | None = None,
    similarity: str | None = None,
    src: str | None = None,
    dst: str | None = None,
    max_memory: str | int | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    plan: Literal["auto", "broadcast", "shuffle"] = "auto",
    engine: Literal["auto", "spark", "driver"] = "auto",
    scratch: Path | None = None,
) -> EdgesResult:
    """Thin a graph to its relative neighbourhood graph, which keeps its components.

    An edge goes when some node is closer to both ends, by shortest paths, than the edge is long.

    Args:
        table: The edges: a file, a folder, a pattern or table:NAME; in Python also a DataFrame.
        distance: The column of edge lengths.
        similarity: The column of edge strengths; a length is 1 over it.
        src: The column of one end of each edge.
        dst: The column of the other end.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        plan: How Spark does the joins. The result is the same.
        engine: Where the work runs; the driver starts no JVM. The result is the same.
        scratch: Where the run keeps its index and tables meanwhile.

    Returns:
        The `edges` that stay, and all `nodes`.
    """

def similar(
    table: Source,
    *,
    top: int = 10,
    measure: Literal["jaccard", "cosine", "confidence", "lift"] = "jaccard",
    min_shared: int = 1,
    follower: str | None = None,
    account: str | None = None,
    min_followers: int = 1,
    max_follows: int | None = None,
    max_pairs: int = 10000000000,
    account_separator: str | None = None,
    max_memory: str | int | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    engine: Literal["auto", "spark", "driver"] = "auto",
    scratch: Path | None = None,
) -> SimilarResult:
    """Find each account's most similar accounts, by the followers that they share.

    The lists are exact, and ties go to the smaller id. An account that shares fewer than
    `min_shared` followers is never listed, so a list can be shorter than `top`.

    Args:
        table: Who follows whom: a file, a folder, a pattern or table:NAME; in Python also a
            DataFrame.
        top: How many to list for each account.
        measure: What the lists are ranked by. Confidence is the share that also follows the other.
        min_shared: List only pairs with this many shared followers.
        follower: The column of followers.
        account: The column of what they follow.
        min_followers: Drop accounts with fewer followers.
        max_follows: Leave followers of more accounts out of the distances, not the heights.
        max_pairs: The most co-follow pairs to compare.
        account_separator: Split each cell of accounts at this text, such as '|'.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        engine: Where the work runs; the driver starts no JVM. The result is the same.
        scratch: Where the run keeps its index and tables meanwhile.

    Returns:
        The lists in `similar`, and every account in `nodes`.
    """

def timeline(
    table: Source,
    *,
    time: str | None = None,
    every: Literal["day", "week", "month", "quarter", "year"] = "month",
    heights: str | None = None,
    cumulative: bool = False,
    largest_component: bool = False,
    max_periods: int = 500,
    follower: str | None = None,
    account: str | None = None,
    min_followers: int = 1,
    max_follows: int | None = None,
    max_pairs: int = 10000000000,
    account_separator: str | None = None,
    min_change: float = 1.5,
    plateaus: Literal["paper", "merge"] = "paper",
    label_column: str | Sequence[str] | None = None,
    labels: SideSource | None = None,
    plan: Literal["auto", "broadcast", "shuffle"] = "auto",
    engine: Literal["auto", "spark", "driver"] = "auto",
    scratch: Path | None = None,
    map: bool = False,
    map_size: int | Literal["all"] | None = None,
    like: Path | Result | None = None,
    attributes: SideSource | list[SideSource] | None = None,
    name_regions: SideSource | None = None,
    title: str | None = None,
    nouns: str | Sequence[str] | None = None,
    seed: int = 0,
    max_memory: str | int | None = None,
    decimal: str | None = None,
    fill: str | Sequence[str] | Mapping[str, str] | None = None,
    join: SideSource | list[SideSource] | None = None,
    split: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | None = None,
    missing: str | Sequence[str] | None = None,
    fold_ids: bool = False,
    aliases: Source | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
    format: Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None = None,
    sep: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> TimelineResult:
    """Find the heights, leaders and peaks of each period, and the nodes that rose and fell.

    The dated follows are read once. Each period's values are those of `peaks` on its rows.

    Args:
        table: Who followed whom, and when: a file, a folder, a pattern or table:NAME; in Python
            also a DataFrame.
        time: The column of dates or times.
        every: The length of a period. A week starts on Monday.
        heights: An aggregate of each account's rows in a period, such as 'sum(price)'. Default:
            followers. Movers and trends are found by followers in any case.
        cumulative: A follow lasts from its first date on.
        largest_component: Keep only each period's largest component.
        max_periods: The most periods, empty ones included.
        follower: The column of followers.
        account: The column of what they follow.
        min_followers: Drop accounts with fewer followers.
        max_follows: Leave followers of more accounts out of the distances, not the heights.
        max_pairs: The most co-follow pairs to compare.
        account_separator: Split each cell of accounts at this text, such as '|'.
        min_change: A mover's share changes by more than this many times.
        plateaus: Flat summits are peaks: only the highest (paper), or all (merge).
        label_column: The input's own column of names. Each id takes its commonest. Repeat it to
            join several.
        labels: Names to show: id, label.
        plan: How Spark does the joins. The result is the same.
        engine: Where the work runs; the driver starts no JVM. The result is the same.
        scratch: Where the run keeps its index and tables meanwhile.
        map: Draw a map of the nodes.
        map_size: How many of the highest nodes the map has. Default: as many as fit, up to a
            million.
        like: A run whose map to start from, so that places stay where they were.
        attributes: A layer to colour and filter the map by: a column, an aggregate such as
            'mean(Year)', a table (id, value), or a run of islands, communities, noderank or pag.
            Repeat it for more; in Python, give a list.
        name_regions: Name each region for its highest place, the typical words of its labels, a
            layer's typical categories, or by a table (any member, name). Default: the first layer
            of text categories, or else summit.
        title: The map's title.
        nouns: The map's words for a follower and for a place, such as listener,artist. Default:
            from the columns.
        seed: Seeds every random choice.
        max_memory: What the driver may take, such as 8g. Default: half the machine.
        decimal: The decimal mark: '.' or ','.
        fill: Fill a column's empty cells from the rows with the same key. Repeat it for more.
        join: Add the columns of this table, by the column that both have. Repeat it for more; in
            Python, give a list.
        split: Make lists of a column's cells, as in 'genres=|'. Repeat it for more.
        where: Keep only the rows that meet this SQL condition, such as "Quantity > 0".
        missing: Cells that stand for none, such as NA.
        fold_ids: Join ids that differ only in case, width or blanks.
        aliases: Two columns: an id, and what to read it as. An empty cell drops it.
        time_format: How dates are written, if they cannot show it: day-first, month-first, s, ms,
            us, ns, spreadsheet, or a pattern like '%d/%m/%y'.
        time_zone: Where days begin, and the zone of times that name none, such as Asia/Tokyo or
            +09:00. Default: UTC.
        format: What a file is, if it cannot show it: a plain table, an adjacency or incidence
            matrix, baskets (a line is a follower), adjlist or metis.
        sep: What separates cells: a character, tab or blanks.
        header: Whether the first line names the columns.
        encoding: Such as cp1251, if it is not Unicode.

    Returns:
        The `periods`, each node's `history`, the `movers` and the `trends`. With `map`, also the `places`,
        `regions` and `neighbours` of all periods together, and `region_history`.

    Raises:
        InputError: With the cause and the remedy.
    """
