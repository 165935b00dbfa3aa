"""What the page says of a chosen row. It fills the sentences in itself, so every row has them.

In a sentence,

    {height}            is that column's value, or for a link the name of the row that it leads to;
    {island.size}       is a column of the row that a link leads to;
    {size:node|nodes}   is a count with its noun, and {share:%} a share in percent;
    {is_root:?}         is nothing, but must be true, and {parent:!} must be false or null.

A sentence that lacks one of its values is left out. templates/sentences.js does the filling.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Chain:
    """The rows that a link leads to, one after another."""

    title: str
    link: str


@dataclass(frozen=True)
class CardMembers:
    """The rows of `store` whose `link` leads to the chosen row."""

    title: str  # A sentence about the chosen row.
    store: str
    link: str
    line: tuple[str, ...] = ("{name}",)  # The parts of a sentence about a member.
    of: str | None = None  # Take the members of the row that this link of the chosen one leads to.
    under: str | None = None  # Also take those of the rows that hang under it by this link.


@dataclass(frozen=True)
class Card:
    """What the page says of a chosen row: sentences, chains of links, and lists of members."""

    sentences: tuple[str, ...]
    chains: tuple[Chain, ...] = ()
    members: tuple[CardMembers, ...] = ()
