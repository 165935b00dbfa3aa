"""What the name of a column says, in any spelling style: followerID, follower_id, Follower Name."""

import functools
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

_WORD = re.compile(r"[A-Z]+s(?![a-z])|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\W\d_]+")
_ID_WORDS = frozenset(
    ["id", "ids", "name", "names", "screen", "str", "key", "idx", "uid", "handle", "username", "s"]
)
_WRAPPER = re.compile(
    r"^((edge|data|rows?|records?|results?|payload|value|fields|properties|attributes)\.)+"
)
_UNNAMED = re.compile(r"(?i)(_c?|v|x|f|col|column_?|column )?[0-9]+")


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


class Family(NamedTuple):
    """The usual names of two columns that go together."""

    first: tuple[str, ...]
    second: tuple[str, ...]


ENDS = Family(_names("src source from origin"), _names("dst target to dest destination tgt"))
_FOLLOWS = Family(
    _names("follower fan subscriber"), _names("followee followed following account leader")
)
_RATINGS = Family(
    _names("user customer member person listener buyer reader viewer visitor reviewer"),
    _names(
        "item product movie film artist band song track book anime game business page channel "
        "subreddit repo tag topic club group friend items products tags genres"
    ),
)
_ACTIONS = Family(
    _names("actor retweeter replier sender author user screen"),
    _names(
        "informer retweeted retweeteduser retweetedauthor parentauthor parentuser parent replyto "
        "inreplyto replytouser inreplytouser originalauthor mentioned mentions mention recipient "
        "receiver retweetedstatususer"
    ),
)
_WORKS = Family(
    _names("actor author authors creator inventor developer contributor person user"),
    _names(
        "artifact paper article publication work doi paperdoi patent movie film repo project title"
    ),
)

# By pair of roles: the families of names that fill it, the likeliest first.
FAMILIES: Mapping[tuple[str, str], Sequence[Family]] = {
    ("src", "dst"): (ENDS, _FOLLOWS, _RATINGS, _ACTIONS, _WORKS),
    ("follower", "account"): (_FOLLOWS, _RATINGS, ENDS),
    ("actor", "informer"): (_ACTIONS, ENDS),
    ("actor", "artifact"): (_WORKS, _RATINGS, ENDS),
}
# Names that settle a role alone. The others need their partner: `source` may be an app.
SURE: Mapping[tuple[str, str], Family] = {
    ("src", "dst"): Family(("src",), ("dst",)),
    ("follower", "account"): Family(("follower",), _names("followee followed following")),
    ("actor", "informer"): Family(("actor",), ("informer",)),
    ("actor", "artifact"): Family(_names("actor author authors"), _names("artifact paper")),
}
TIMES = _names(
    "time timestamp createdat created createdutc datetime date ts unixtime epoch when sentat "
    "postedat publishedat createtime eventtime"
)
ACTIONS = _names("action actiontype interaction interactiontype kind type eventtype event activity")
WEIGHTS = _names(
    "weight weights w value strength count n freq frequency score rating similarity distance "
    "length cost amount plays capacity probability"
)
ROW_NUMBERS = _names("id index row rowid rownumber rownum level0 x no nr edgeid key")
NODES = _names("id node vertex user account")
_DETAILS = _names("label timeset directed lang language text")


@functools.lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """Return a name's words in lower case, without a wrapper's prefix such as `data.`."""
    return tuple(word.casefold() for word in _WORD.findall(_WRAPPER.sub("", name)))


def spelt(name: str) -> str:
    """Return a name in normal form: `createdat` for Created At, created_at and createdAt."""
    return "".join(words(name))


def meaning(name: str) -> str:
    """Return a name without the words that only mark it as ids: `author` for Author(s) ID."""
    kept = "".join(word for word in words(name) if word not in _ID_WORDS)
    return kept.removesuffix("id") if len(kept) > 5 else kept or _bare(name)


def _bare(name: str) -> str:
    """Return the meaning of a name made only of id words: `user` for username, or else itself."""
    return "user" if spelt(name) in ("username", "screenname", "handle", "uid") else spelt(name)


def is_unnamed(name: str) -> bool:
    """Whether a tool made the name up from the column's place, as in 2, V2 and _c2."""
    return bool(_UNNAMED.fullmatch(name))


def is_detail(name: str) -> bool:
    """Return whether a column of this name describes a row, as a time does, and holds no nodes."""
    return spelt(name) in (*TIMES, *ACTIONS, *WEIGHTS, *_DETAILS)


def is_id(name: str) -> bool:
    """Whether it says that it holds ids, as paper_id, Code and follower do."""
    is_role = is_usual(name) and not is_detail(name)
    return is_role or not {"id", "code", "key"}.isdisjoint(words(name))


def is_usual(name: str) -> bool:
    """Return whether this is a well-known name for a column of nodes or of details."""
    families = (family for listed in FAMILIES.values() for family in listed)
    return is_detail(name) or any(meaning(name) in (*f.first, *f.second) for f in families)


def named(columns: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """Return the columns whose names mean one of `wanted`, in the order of `wanted`."""
    found = [column for column in columns if meaning(column) in wanted or spelt(column) in wanted]
    return sorted(
        found, key=lambda c: wanted.index(meaning(c) if meaning(c) in wanted else spelt(c))
    )


def twins(columns: Sequence[str]) -> tuple[str, str] | None:
    """Return two columns named like an edge's ends, or None.

    Examples are from_user and to_user, or Vertex 1 and Vertex 2.
    """
    by_words = {words(column): column for column in reversed(columns)}
    for first in columns:
        own = words(first)
        for place, word in enumerate(own):
            rest = own[:place] + own[place + 1 :]
            others: Sequence[str] = ENDS.second if word in ENDS.first else ()
            if word in ("1", "a") and rest and all(part in NODES for part in rest):
                others = ("2", "b")
            for other in others:
                if second := by_words.get((*own[:place], other, *own[place + 1 :])):
                    return first, second
    return None
