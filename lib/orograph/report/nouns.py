"""What a page calls the nodes of a run, and their followers."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from orograph.io import column_names
from orograph.report.cells import shown

_SAY_NOTHING = frozenset((*column_names.ENDS.first, *column_names.ENDS.second))
_SAY_NOTHING |= {"followee", "followed", "following", "id", "row", "column", "col", "index"}


class Nouns(NamedTuple):
    """The singular words for a node and for a follower, such as "artist" and "listener"."""

    account: str
    follower: str

    @classmethod
    def of(cls, record: Mapping[str, Any]) -> "Nouns":
        """Return the nouns that the record has from --nouns or the columns, or the usual ones."""
        given = record.get("map", record).get("nouns", {})
        if not given and "follows" in record["inputs"]:
            given = nouns_of(record["options"], None)
        account = given.get("place") or ("account" if "follows" in record["inputs"] else "node")
        return cls(_singular(account), _singular(given.get("follower") or "follower"))


def nouns_of(options: Mapping[str, Any], given: Sequence[str] | None) -> dict[str, str | None]:
    """Return what to call a follower and a place: the `given` nouns, or those in the run's columns."""
    if options.get("edges"):
        follower, place = None, "node"
    else:
        follower = _noun(options.get("follower")) or "follower"
        place = _noun(options.get("account")) or "account"
        if follower == place:  # As in user_a and user_b.
            follower = "follower"
    return renamed({"follower": follower, "place": place}, given)


def renamed(nouns: dict[str, str | None], given: Sequence[str] | None) -> dict[str, str | None]:
    if not given:
        return nouns
    follower = given[0] if len(given) == 2 and nouns["follower"] else nouns["follower"]
    return {"follower": follower, "place": given[-1]}


def _noun(column: Any) -> str | None:
    """Return the noun in a column's name, such as `artist` for artistID, if it has one."""
    if not isinstance(column, str) or column_names.is_unnamed(column):
        return None
    meaning = column_names.meaning(column)
    words = [w for w in column_names.words(column) if len(w) > 2 and w.isalpha() and w in meaning]
    return None if not words or meaning in _SAY_NOTHING else " ".join(words)


def _singular(noun: str) -> str:
    """Return a noun without a plural s, since a column may be called `tags`.

    Braces and bars go too, since they would be read as a card's fields.
    """
    return re.sub(r"[{|}]|(?<=\w[^sui])s$", "", shown(noun, 40))


def plural(noun: str) -> str:
    if re.search("[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    if noun.endswith("person"):
        return f"{noun.removesuffix('person')}people"
    return f"{noun}es" if noun.endswith(("s", "x", "z", "ch", "sh")) else f"{noun}s"


def count_of(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 repository" or "2,000 repositories"."""
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def count_field(column: str, noun: str) -> str:
    """Return the field of a card's sentence that shows a column's count with its noun."""
    return f"{{{column}:{noun}|{plural(noun)}}}"
