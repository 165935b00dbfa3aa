"""The options of every command that draws a map."""

import contextlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union, cast

from orograph.errors import InputError, quoted
from orograph.options.checks import is_number, require_extra
from orograph.options.declaration import Option, Options, names_in
from orograph.options.input_checks import table_list
from orograph.options.shared import LimitsMemory, Path, ReadsNumbers, Seeded, SideSource

if TYPE_CHECKING:
    from orograph.runs.result import Result

_MAP = "Map"


def _size(flag: str, given: Any) -> int | str:
    """Return --map-size as a whole number or "all", or stop if it is neither."""
    size = given
    if isinstance(given, str):
        if given == "all":
            return given
        with contextlib.suppress(ValueError):
            size = float(given)
    if not is_number(size) or not size >= 1 or size % 1 != 0:
        raise InputError(f"{flag} is {quoted(given)}. Give a whole number, 1 or more, or all.")
    return int(size)


def _nouns(flag: str, given: Any) -> list[str]:
    """Return --nouns as a list: the words for a follower and an account, or the second alone."""
    words = given if isinstance(given, list | tuple) else str(given).split(",")
    nouns = [str(word).strip() for word in words]
    if len(nouns) not in (1, 2) or not all(nouns):
        raise InputError(
            f"{flag} is {quoted(given)}. Give a word for a follower and one for what they follow, "
            "as in listener,artist, or the second alone."
        )
    return nouns


def _run(flag: str, given: Any) -> Any:
    """Return --like as it is, or stop unless it is a result or a path."""
    is_result = type(given).__module__.startswith("orograph.")
    if not (is_result or isinstance(given, str) or hasattr(given, "__fspath__")):
        raise InputError(f"{flag} takes a run. Give a result, or the folder of a saved one.")
    return given


class DescribesMap(Options):
    """The options that can be changed without computing the map again."""

    attributes: Annotated[
        SideSource | list[SideSource] | None,
        Option(
            "A layer to colour and filter the map by: a column, an aggregate such as 'mean(Year)', "
            "a table (id, value), or a run of islands, communities, noderank or pag. Repeat it for "
            "more; in Python, give a list.",
            "COLUMN|AGGREGATE|TABLE[:COLUMN]",
            _MAP,
            check=table_list,
            is_input=True,
            is_repeated=True,
        ),
    ] = None
    name_regions: Annotated[
        SideSource | None,
        Option(
            "Name each region for its highest place, the typical words of its labels, a layer's "
            "typical categories, or by a table (any member, name). Default: the first layer of "
            "text categories, or else summit.",
            "summit|words|LAYER|TABLE",
            _MAP,
            is_input=True,
        ),
    ] = None
    title: Annotated[str | None, Option("The map's title.", panel=_MAP)] = None
    nouns: Annotated[
        str | Sequence[str] | None,
        Option(
            "The map's words for a follower and for a place, such as listener,artist. Default: "
            "from the columns.",
            "[WORD,]WORD",
            _MAP,
            check=_nouns,
        ),
    ] = None

    @property
    def layer_sources(self) -> list[SideSource]:
        return cast(list[SideSource], self.attributes or [])


class DrawsMap(DescribesMap, Seeded, LimitsMemory, ReadsNumbers):
    map: Annotated[bool, Option("Draw a map of the nodes.", panel=_MAP)] = False
    map_size: Annotated[
        int | Literal["all"] | None,
        Option(
            "How many of the highest nodes the map has. Default: as many as fit, up to a million.",
            "N|all",
            _MAP,
            check=_size,
        ),
    ] = None
    like: Annotated[
        Union[Path, "Result", None],
        Option(
            "A run whose map to start from, so that places stay where they were.",
            "RUN",
            _MAP,
            check=_run,
        ),
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.map:
            require_extra("graspologic_native", "map", "--map")
        else:
            names = ["map_size", "like", *names_in(DescribesMap)]
            self.refuse_changed(names, "is for the map. Add --map, or drop it")
