"""The terms that are typical of a group of places: a layer's categories, or the words of labels.

A term that the share p of a group's places have, and the share q of the places around it, scores
p ln(p / q). That is high if the term is both common in the group and rare elsewhere.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from orograph.graph.arrays import Ints, Longs

_MOST_TERMS, _FEWEST_PLACES, _LEAST_RATIO = 3, 3, 2
_LEAST_SHARE_OF_CATEGORY, _LEAST_SHARE_OF_WORD = 0.1, 0.03
_PUNCTUATION = r"&#?\w+;|[^\pL\pM\pN]+"  # With character references, such as &amp;.
# Where a capital starts a word: popGesture and HTTPServer are cut, but not iOS or jQuery.
_BEFORE_CAPITAL = (r"(\pL\p{Ll})(\p{Lu})", r"([\p{Lu}\pN])(\p{Lu}\p{Ll}{2})")
_STOP_WORDS = ("an", "and", "at", "by", "for", "from", "in", "of", "on", "the", "to", "with")


class Terms(NamedTuple):
    """Which place has which term."""

    has: sparse.csr_matrix  # A row for each place, and a column for each term, with ones.
    texts: pa.Array  # By term, in alphabetical order.
    least_share: float  # A term that fewer of a group's places have does not describe it.


def category_terms(values: pa.Array) -> Terms:
    """Return a layer's categories as terms, given a text or a list of texts for each place."""
    places = len(values)
    place = np.arange(places, dtype=np.int64)
    if pa.types.is_list(values.type) or pa.types.is_large_list(values.type):
        place, values = pc.list_parent_indices(values).to_numpy(), values.flatten()
    return _terms(place, values, places, _LEAST_SHARE_OF_CATEGORY)


def word_terms(names: pa.Array) -> Terms:
    """Return the words of the places' names as terms, in lower case.

    Names are cut at punctuation and at capitals. If they are paths, only the last part counts.
    """
    if pc.mean(pc.match_substring(names, "/")).as_py() > 0.9:
        names = pc.replace_substring_regex(names, "^.*/([^/])", r"\1")
    parts = pc.split_pattern(pc.replace_substring_regex(names, _PUNCTUATION, " "), " ")
    distinct = parts.flatten().dictionary_encode()
    lists = _cut_at_capitals(distinct).take(distinct.indices)
    place = pc.list_parent_indices(parts).take(pc.list_parent_indices(lists)).to_numpy()
    words = lists.flatten()
    is_word = pc.and_not(
        pc.match_substring_regex(words, r"\pL.|.\pL"), pc.is_in(words, pa.array(_STOP_WORDS))
    )
    return _terms(place, pc.if_else(is_word, words, None), len(names), _LEAST_SHARE_OF_WORD)


def _cut_at_capitals(parts: pa.DictionaryArray) -> pa.Array:
    """Return the lower-case words of each distinct part of a name.

    A part stays whole if other names have it in lower case, so JavaScript does not count as Java.
    """
    cut = texts = parts.dictionary
    for pattern in _BEFORE_CAPITAL:
        cut = pc.replace_substring_regex(cut, pattern, r"\1 \2")
    common = texts.filter(np.bincount(parts.indices, minlength=len(texts)) >= _FEWEST_PLACES)
    is_whole = pc.is_in(pc.utf8_lower(texts), common)
    return pc.split_pattern(pc.utf8_lower(pc.if_else(is_whole, texts, cut)), " ")


def _terms(place: Longs, text: pa.Array, places: int, least_share: float) -> Terms:
    """Return the terms, given pairs of a place and a text, which may be null or repeat."""
    texts = text.drop_null().unique().sort()
    term = pc.index_in(text.drop_null(), texts).to_numpy()
    pairs = place[np.array(text.is_valid())], term
    has = sparse.csr_matrix((np.ones(len(term), np.int32), pairs), (places, len(texts)))
    return Terms(has.sign(), texts.cast(pa.string()), least_share)


def typical_terms(terms: Terms, group: Ints, around: Ints) -> pa.Table:
    """Return up to three terms for each group, as rows of number, rank, term and share.

    `group` and `around` are by place: its group, or 0 for none, and the larger group that holds
    that one. A term is typical if it is at least twice as common in the group as in the larger.
    """
    inside, outside = _counts(terms, group).tocoo(), _counts(terms, around)
    outside.sum_duplicates()  # It sorts each row, without which a look-up below would scan it.
    is_frequent = (inside.data >= _FEWEST_PLACES) & (inside.row > 0)
    number, term, places = (part[is_frequent] for part in (inside.row, inside.col, inside.data))
    larger_of = np.zeros(inside.shape[0], np.int64)
    larger_of[group] = around
    larger = larger_of[number]
    share = places / np.bincount(group)[number]
    places_around = np.asarray(outside[larger, term]).ravel() if len(term) else places
    ratio = share / (places_around / np.bincount(around)[larger])

    kept = np.flatnonzero((share >= terms.least_share) & (ratio >= _LEAST_RATIO))
    kept = kept[np.lexsort((term[kept], -(share * np.log(ratio))[kept], number[kept]))]
    rank = np.arange(1, len(kept) + 1) - np.searchsorted(number[kept], number[kept])
    kept, rank = kept[rank <= _MOST_TERMS], rank[rank <= _MOST_TERMS]
    return pa.table(
        {
            "number": number[kept].astype(np.int32),
            "rank": rank.astype(np.int32),
            "term": terms.texts.take(term[kept]),
            "share": share[kept],
        }
    )


def _counts(terms: Terms, group: Ints) -> sparse.csr_matrix:
    """Return how many places of each group (a row) have each term (a column)."""
    places = np.arange(len(group))
    return sparse.csr_matrix((np.ones(len(group), np.int32), (group, places))) @ terms.has
