"""Finding a node by its name. The pages' script has the same rule, and the same test cases."""

import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from urllib.parse import unquote

from orograph.report.cells import with_characters

# Letters that Unicode does not take apart into a plain letter and an accent, and the apostrophes.
PLAIN = {"ø": "o", "ł": "l", "\u0131": "i", "đ": "d", "ð": "d", "ħ": "h", "þ": "th"}
PLAIN |= {"æ": "ae", "œ": "oe", "ß": "ss", "ς": "\u03c3", "'": "", "\u2019": ""}
_WORD = re.compile(r"[^\W_]+")
# Marks that people leave out when they type: accents (but for the breve of Cyrillic short i), the
# vowel points of Hebrew and Arabic, and variation selectors. Any other makes another letter.
_OPTIONAL_MARK = re.compile(
    "(?!(?<=\u0438)\u0306)[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u064b-\u0655\ufe00-\ufe0f]"
)
_SIGNS = re.compile(r"(?<=[^\W_])[+#]++(?![^\W_])")  # They end a name, as in C++ and C#.
_WEB_ADDRESS = re.compile(
    r"(?:https?://[^/\s]+|[\w.-]+\.(?:com|org|net|io|fm))/(?P<path>[^?#\s]+)", re.IGNORECASE
)
_MOST_SEGMENTS = 6
_GOOD_LIKENESS = 0.65  # "kesha" is a little more like "Ke$ha".
_LEAST_LIKENESS = 0.4  # A name of four letters with two of them swapped is just this alike.


class Match(IntEnum):
    """How a name matches what was typed, the best first."""

    EXACT = 0
    OTHER_CASE = 1  # Before punctuation goes, so that C++ finds c++ and not c#.
    SAME_WORDS = 2
    # The rest match a part of the name, so `explain` only suggests them.
    LAST_PART = 3  # Of a path, as react is of facebook/react.
    WHOLE_WORDS = 4
    WORD_STARTS = 5
    INSIDE = 6  # As Carolina is in NorthCarolina.


def words(text: str) -> list[str]:
    """Return a text's words, without case, marks or punctuation."""
    lower = unicodedata.normalize("NFKD", text).lower()
    plain = (PLAIN.get(c, c) for c in lower if not unicodedata.category(c).startswith("M"))
    return _WORD.findall("".join(plain))


def spelling(text: str) -> list[str]:
    """Return the `words` with the marks that make another letter, and the signs that end a word."""
    lower = _OPTIONAL_MARK.sub("", unicodedata.normalize("NFKD", text).lower())
    signs = {place for found in _SIGNS.finditer(lower) for place in range(*found.span())}
    kept = (
        PLAIN.get(c, c if unicodedata.category(c)[0] in "LMN" or place in signs else " ")
        for place, c in enumerate(lower)
    )
    return "".join(kept).split()


def match(typed: str, name: str) -> Match | None:
    """Return how a name matches what was typed, or None if it does not."""
    if typed == name:
        return Match.EXACT
    name = with_characters(name)
    if typed.strip().lower() == name.strip().lower():
        return Match.OTHER_CASE
    asked, has = spelling(typed), spelling(name)
    if not asked:
        return None
    letters = "".join(asked)
    if letters == "".join(has) or sorted(asked) == sorted(has):
        return Match.SAME_WORDS
    if "/" in name and letters == "".join(spelling(name.rpartition("/")[2])):
        return Match.LAST_PART
    if all(word in has for word in asked):
        return Match.WHOLE_WORDS
    if all(any(word.startswith(start) for word in has) for start in asked):
        return Match.WORD_STARTS
    return Match.INSIDE if letters in "".join(has) else None


def matches(typed: str, names: Sequence[str]) -> list[int]:
    """Return the places of the names that match best, and whole. Give the highest node first."""
    found = _ranked(typed, names)
    return [n for kind, n in found if kind is found[0][0] and kind <= Match.SAME_WORDS]


def suggestions(typed: str, names: Sequence[str], most: int = 8) -> list[int]:
    """Return the places of the names to offer: matches by their kind, then the nearest spellings.

    Give the highest node first. Beside matches, only a few good spellings are offered, and none if
    a name or its last part is what was typed.
    """
    for reading in (typed, *names_in_address(typed)):
        found = _ranked(reading, names)
        if found and found[0][0] <= Match.LAST_PART:
            return [n for _, n in found[:most]]
    matching = [n for _, n in _ranked(typed, names)]
    least, most_near = (_GOOD_LIKENESS, 3) if matching else (_LEAST_LIKENESS, 5)
    asked = letter_pairs(typed)
    likeness = {}
    for n in sorted(set(range(len(names))) - set(matching)):
        has = letter_pairs(names[n])
        likeness[n] = 2 * len(asked & has) / max(len(asked) + len(has), 1)
    near = sorted((n for n in likeness if likeness[n] >= least), key=lambda n: -likeness[n])
    near = near[:most_near]
    return matching[: most - len(near)] + near


def _ranked(typed: str, names: Sequence[str]) -> list[tuple[Match, int]]:
    found = ((match(typed, name), n) for n, name in enumerate(names))
    return sorted((kind, n) for kind, n in found if kind is not None)


def names_in_address(typed: str) -> list[str]:
    """Return what a pasted web address may name: the runs of its segments, the longest first."""
    address = _WEB_ADDRESS.match(typed.strip())
    path = address["path"].removesuffix(".git") if address else ""
    segments = [unquote(segment) for segment in path.split("/") if segment][:_MOST_SEGMENTS]
    return [
        "/".join(segments[start : start + length])
        for length in range(len(segments), 0, -1)
        for start in range(len(segments) - length + 1)
    ]


def letter_pairs(text: str) -> set[str]:
    """Return the pairs of letters in each word, which gets a space at either end."""
    return {f" {word} "[n : n + 2] for word in words(text) for n in range(len(word) + 1)}
