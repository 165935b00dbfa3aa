"""Reading a table as each command does, up to the point where its real work would begin.

`preview` runs these on a table's first rows, for their errors and warnings. A method's code is
imported only when it is asked for, since that is slow.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from orograph.errors import InputError
from orograph.io.inputs.edges import clean_edges
from orograph.io.inputs.pairs import Input, gather_pairs, read_input
from orograph.io.values.time_columns import with_times
from orograph.journal import warn
from orograph.runs.running import Run
from orograph.spark.scratch import Scratch


def _follows(run: Run, options: Any) -> Input:
    """Read and check the table as `peaks` does, for its warnings, and return it."""
    from orograph.methods.landscape.reading import read_follows

    source = read_follows(run, options)
    gather_pairs(source, "follower", "account")
    return source


def _dated_follows(run: Run, options: Any) -> Input:
    """Read and check the table as `timeline` does, for its warnings, and return it."""
    roles = {"follower": options.follower, "account": options.account, "time": options.time}
    source = read_input(options.table, "follows", roles, options.text)
    gather_pairs(source, "follower", "account")
    with _warning_of_errors(), Scratch() as scratch:
        with_times(source.table, options.text, scratch, options.every)
    return source


@contextmanager
def _warning_of_errors() -> Iterator[None]:
    """Turn an `InputError` in the block into a warning.

    Later rows may settle how times are written, and the choice of columns is still of use.
    """
    try:
        yield
    except InputError as error:
        warn(error.message)


def _graph(run: Run, options: Any) -> Input:
    from orograph.methods.landscape.reading import read_graph

    return _checked_edges(read_graph(run, options), options)


def _islands(run: Run, options: Any) -> Input:
    from orograph.methods.islands.reading import read_network

    return _checked_edges(read_network(options)[0], options)


def _communities(run: Run, options: Any) -> Input:
    from orograph.methods.communities.reading import read_edges

    return _checked_edges(read_edges(options), options)


def _checked_edges(source: Input, options: Any) -> Input:
    """Check the edges as a run would, for the warnings, and return the input."""
    clean_edges(source, next(iter(source.table.columns[2:]), None), options.decimal)
    return source


def _actions(run: Run, options: Any) -> Input:
    from orograph.methods.noderank.actions import clean_actions, read_actions

    source = read_actions(options, needs_kinds=True)
    with _warning_of_errors(), Scratch() as scratch:
        clean_actions(source, options.text, None, scratch)
    return source


def _authorships(run: Run, options: Any) -> Input:
    from orograph.methods.pag.corpus import gather_corpus, read_bibliography

    read = read_bibliography(options)
    gather_corpus(read, options.memory)
    return read.authorships


READERS: dict[str, Callable[[Run, Any], Input]] = {
    "peaks": _follows,
    "project": _follows,
    "similar": _follows,
    "timeline": _dated_follows,
    "rng": _graph,
    "islands": _islands,
    "communities": _communities,
    "noderank": _actions,
    "pag": _authorships,
}
