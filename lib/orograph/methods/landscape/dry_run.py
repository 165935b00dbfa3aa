"""What a run would take, found by counting: its plan, pairs, memory and disk.

Each function yields lines as it learns them, and raises the error that a limit would give the run.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from orograph.errors import InputError, LimitError, counted
from orograph.graph.arrays import Ints, Longs
from orograph.graph.jaccard import Follows
from orograph.io.inputs.pairs import Input, read_input
from orograph.methods.landscape import limits
from orograph.methods.landscape.index.build import Filters, index_of
from orograph.methods.landscape.limits import Limits, Pairs, Size
from orograph.methods.landscape.map.run import plan_map
from orograph.methods.landscape.options import (
    PeaksOptions,
    ProjectOptions,
    ReadsFollows,
    RngOptions,
    SimilarOptions,
)
from orograph.methods.landscape.over_time.dated_follows import Timeline
from orograph.methods.landscape.over_time.landscapes import TWINS
from orograph.methods.landscape.over_time.options import TimelineOptions
from orograph.methods.landscape.over_time.period_heights import require_room_for_heights
from orograph.methods.landscape.over_time.period_sort import sort_by_period
from orograph.methods.landscape.over_time.periods import as_date, period_name
from orograph.methods.landscape.plans.choose import (
    has_workers,
    open_follows,
    plan_follows,
    plan_graph,
)
from orograph.methods.landscape.plans.distances import distance_edges
from orograph.methods.landscape.plans.rng_size import check_rng, estimate_rng
from orograph.methods.landscape.plans.shuffle.lists import list_follows
from orograph.methods.landscape.plans.shuffle.triangles import PAIR, ordered
from orograph.methods.landscape.reading import read_follows, read_graph
from orograph.options.declaration import Options
from orograph.options.memory import in_units
from orograph.runs.running import Run
from orograph.spark.scratch import Scratch
from orograph.tasks.engine import Engine, engine

Lines: TypeAlias = Iterator[tuple[str, str]]  # Each has a heading and a text.

# In the scratch folder, at its fullest.
_SCRATCH_BYTES_PER_FOLLOW = 16
_PARTITION_BYTES_PER_FOLLOW = 8  # What the index is made from, with the ids.
_JOIN_BYTES_PER_EDGE = 10  # Of the projection: for the start of each row, and the first questions.
_FILE_BYTES_PER_EDGE = 12  # `project` on the driver keeps its edges in a file.


class _Counts(NamedTuple):
    """The exact counts of some follows."""

    size: Size
    pairs: Pairs
    members: Longs  # By class of twins: its accounts,
    followers: Ints  # and their followers.
    indexed: Follows | None  # The index, if the driver has room to build it.


def estimate_run(run: Run, options: Options) -> Lines | None:
    """Return the lines for a command of the landscape, or None for another."""
    if isinstance(options, TimelineOptions):
        return _timeline(run, options)
    if isinstance(options, RngOptions) or (isinstance(options, PeaksOptions) and options.edges):
        return _graph(run, options)
    if isinstance(options, PeaksOptions | ProjectOptions | SimilarOptions):
        return _follows(run, options)
    return None


def _follows(run: Run, options: PeaksOptions | ProjectOptions | SimilarOptions) -> Lines:
    """Yield the findings for `peaks`, `project` or `similar` on follows."""
    source, most = read_follows(run, options), Limits(options.memory, options.max_pairs)
    asked = "broadcast" if isinstance(options, SimilarOptions) else options.plan
    plan, _ = plan_follows(run, source, options, asked)
    yield "plan", "broadcast" if isinstance(options, SimilarOptions) else _plan(run)
    twins = "pairs" if isinstance(options, ProjectOptions) else getattr(options, "twins", "classes")
    counts = _count(run, source, options, twins)
    (follows, followers, accounts), pairs = counts.size, counts.pairs.compared(twins)
    yield (
        "follows",
        f"{follows:,}, of {counted(accounts, 'account')} by {counted(followers, 'follower')}",
    )
    yield "pairs", f"{pairs:,} to compare; the limit is {most.pairs:,}"
    needed = accounts * limits.BYTES_PER_ACCOUNT
    if isinstance(options, SimilarOptions):
        most.require_similar(counts.members, counts.followers >= options.min_shared, options.top)
    elif isinstance(options, PeaksOptions):
        if options.map:
            plan_map(run, options, accounts, source.node_rows)
        edges, text = _rng_edges(counts, most)
        yield "RNG", f"{text}; the driver has room for {most.most_rng_edges(accounts):,}"
        needed += edges * limits.BYTES_PER_CLASS_EDGE
    if counts.indexed and plan == "broadcast" and not run.engine.prefers_workers(source.rows):
        needed = max(needed, source.rows * limits.BYTES_PER_FOLLOW)
    yield "memory", _memory(needed, most.memory)
    yield from _disk(run, plan, counts, keeps_edges=isinstance(options, ProjectOptions))


def _count(run: Run, source: Input, options: ReadsFollows, twins: str) -> _Counts:
    """Count the follows exactly, and stop if the pairs or the accounts are too many."""
    if not has_workers(run) or source.rows * limits.BYTES_PER_FOLLOW <= options.memory:
        with Engine().in_use():
            on_driver = replace(run, engine=Engine(), findings={})
            network = open_follows(on_driver, source, options, "broadcast", twins)
        index, follows = network.index, network.index.classes.follows
        size = Size(index.tally.follows, index.tally.followers, len(index.ids))
        return _Counts(size, index.tally.pairs, index.members, follows.size, follows)
    most = Limits(options.memory, options.max_pairs)
    with Scratch() as scratch:
        keep = partial(scratch.keep, on_disk=True)
        lists = list_follows(source, options.part(Filters), most, keep)
        lists.require_pairs(most, twins)
    members = np.diff(lists.members.indptr)
    size = Size(int(members @ lists.size), lists.followers, len(lists.ids))
    return _Counts(size, lists.pairs, members, lists.size, None)


def _rng_edges(counts: _Counts, most: Limits) -> tuple[int, str]:
    """Return the RNG's edges as far as a sample tells, and the words for that."""
    if counts.indexed is None:
        return 0, "not sampled, since the follows do not fit the driver"
    with Engine().in_use():
        edges = estimate_rng(counts.indexed)
    check_rng(edges, counts.size.accounts, most)
    more = " or more" if edges.may_be_low else ""
    return edges.expected, f"about {counted(edges.expected, 'edge')}{more}, by a sample"


def _disk(run: Run, plan: str, counts: _Counts, keeps_edges: bool) -> Lines:
    """Yield the findings on disk space, and on each task's memory or the edges where they apply."""
    size, classes = counts.size, len(counts.members)
    edges = min(counts.pairs.of_accounts, size.accounts * (size.accounts - 1) // 2)
    scratch = size.follows * _SCRATCH_BYTES_PER_FOLLOW
    if keeps_edges:
        yield "edges", f"at most {edges:,}"
    if not has_workers(run):
        kept = f"at most {in_units(edges * _FILE_BYTES_PER_EDGE)} for the edges"
        yield "disk", f"{kept if keeps_edges else 'none'}, beside the result"
    elif plan == "shuffle":
        scratch += min(counts.pairs.of_classes, classes * (classes - 1) // 2) * _JOIN_BYTES_PER_EDGE
        yield (
            "disk",
            f"about {in_units(scratch)} in the scratch folder, beside Spark's shuffle files",
        )
    else:
        yield "each task", f"about {in_units(size.task_bytes)}, beside the mapped index"
        each = f"at most {in_units(size.mapped_bytes)} on each machine"
        scratch = size.follows * _PARTITION_BYTES_PER_FOLLOW + size.mapped_bytes
        yield "disk", f"about {in_units(scratch)} in the scratch folder, and {each}"


def _graph(run: Run, options: RngOptions | PeaksOptions) -> Lines:
    """Yield the findings for `rng`, or for `peaks` on a graph."""
    source = read_graph(run, options)
    plan = plan_graph(run, source, options, options.plan)
    yield "plan", _plan(run)
    given = distance_edges(source.gathered() if plan == "broadcast" else source, options.decimal)
    yield "edges", f"at most {source.rows:,}, between {counted(len(given.ids), 'node')}"
    if isinstance(options, PeaksOptions) and options.map:
        plan_map(run, options, len(given.ids), source.node_rows)
    if plan == "broadcast":
        yield "memory", _memory(source.rows * limits.BYTES_PER_EDGE, options.memory)
        return
    if isinstance(options, PeaksOptions):
        edges = given.numbered().to_spark().select(*ordered(*PAIR)).distinct().count()
        if not options.rng:
            Limits(options.memory, 0).require_edges(edges)
        elif options.metric == "whole":
            Limits(options.memory, 0).require_metric(edges * limits.BYTES_PER_METRIC_EDGE)
        room = options.memory // limits.BYTES_PER_RNG_EDGE
        yield "memory", f"the driver has room for {room:,} edges to walk on"
    yield "disk", "not estimated: it depends on how far the edges' witnesses are"


def _timeline(run: Run, options: TimelineOptions) -> Lines:
    """Yield the findings for `timeline`, and check each period that may exceed a limit."""
    roles = {role: getattr(options, role) for role in ("follower", "account", "time")}
    source = read_input(options.table, "follows", roles, options.text)
    dated, every = sort_by_period(source, options), options.every
    require_room_for_heights(dated, options)
    periods, accounts = len(dated.starts) - 1, len(dated.account_ids)
    yield "plan", f"{counted(periods, every)}, each as one task if it fits one"
    yield "follows", f"{dated.sizes.new_follows.sum():,}, of {counted(accounts, 'account')}"
    pairs = np.maximum(dated.sizes.steps - dated.sizes.follows, 0) // 2
    most = f"{pairs.max():,} in one {every}; the limit for one is {options.max_pairs:,}"
    yield "pairs", f"about {pairs.sum():,} in all, and {most}"
    needed = np.minimum(dated.sizes.follows, accounts) * limits.BYTES_PER_ACCOUNT
    # Twins and small accounts only lower these bounds, unless dropping the small lets busy followers in.
    is_open = (dated.sizes.steps // 2 > options.max_pairs) | (needed > options.memory)
    is_open |= options.min_followers > 1 and options.max_follows is not None
    for period in np.flatnonzero(is_open & (dated.sizes.follows > 0)).tolist():
        try:
            _check_periods(dated, dated.follows.periods_behind(period), options)
        except LimitError as error:
            name = period_name(as_date(dated.starts[period]), every)
            raise LimitError(f"In the {every} {name}: {error.message}") from None
    if options.map:
        plan_map(run, options, accounts, source.node_rows)
        _check_periods(dated, (0, periods), options)
    to_read = source.rows * limits.BYTES_PER_FOLLOW if dated.builder == "arrow" else 0
    yield "memory", _memory(max(int(needed.max()), to_read), options.memory)
    scratch = f"about {in_units(source.rows * _SCRATCH_BYTES_PER_FOLLOW)} in the scratch folder"
    yield "disk", f"{scratch if has_workers(run) else 'none'}, beside `history`"


def _check_periods(dated: Timeline, periods: tuple[int, int], options: TimelineOptions) -> None:
    """Stop if the follows of a range of periods have too many pairs or accounts."""
    most = Limits(options.memory, options.max_pairs)
    try:
        with engine().scope():
            index_of(dated.followed(*periods), options.part(Filters), most, TWINS, lambda *_: None)
    except LimitError:
        raise
    except InputError:  # No account is large enough, which only leaves a period empty.
        return


def _plan(run: Run) -> str:
    return f"{run.findings['plan']}: {run.findings['plan_reason']}"


def _memory(needed: int, limit: int) -> str:
    return f"about {in_units(needed)} on the driver; the limit is {in_units(limit)}"
