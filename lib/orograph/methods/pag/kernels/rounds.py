"""One round of PAG on arrays: scores go from actors to artifacts, to groups, and back.

Every function scales with its input, so a round normalises only the actors' scores.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.graph.compiled import inner_kernel, kernel, prefetch
from orograph.graph.csr import Csr, owners, transpose
from orograph.graph.jaccard import Follows

FUNCTIONS = {
    "f1": ("avg", "max", "sum"),
    "f2": ("avg", "top-avg"),
    "f3": ("avg", "max"),
    "f4": ("sum", "sum2", "top-sum", "top-sum2"),
}


@dataclass(frozen=True)
class Functions:
    """The names of the functions that combine scores at each step, and the top- ones' settings."""

    f1: str = "avg"
    f2: str = "avg"
    f3: str = "avg"
    f4: str = "sum"
    top_percent: float = 10
    top_weight: float = 0.75

    @property
    def top_share(self) -> Fraction:
        """Return `top_percent` as an exact fraction: in floats, 7% of 100 items rounds up to 8."""
        most = 10**9
        return max((Fraction(self.top_percent) / 100).limit_denominator(most), Fraction(1, most))


class Grouping(NamedTuple):
    """Distinct memberships, sorted by artifact. Every group has a member."""

    artifact: Ints
    group: Ints
    groups: int


class Scores(NamedTuple):
    actors: Floats
    artifacts: Floats
    groups: Floats


def no_groups() -> Grouping:
    return Grouping(np.empty(0, np.int32), np.empty(0, np.int32), 0)


def with_own_groups(grouping: Grouping, artifacts: int) -> Grouping:
    """Return the grouping with a new group, numbered last, for each artifact that is in none."""
    alone = np.flatnonzero(np.bincount(grouping.artifact, minlength=artifacts) == 0)
    groups = grouping.groups + len(alone)
    artifact = np.concatenate((grouping.artifact, alone)).astype(np.int32)
    group = np.concatenate((grouping.group, np.arange(grouping.groups, groups))).astype(np.int32)
    order = np.argsort(artifact, kind="stable")
    return Grouping(artifact[order], group[order], groups)


def summing_to_one(scores: Scores, grouping: Grouping) -> Scores:
    """Return the scores with each kind summing to 1, without the groups of `with_own_groups`."""
    kinds = scores.actors, scores.artifacts, scores.groups[: grouping.groups]
    return Scores(*(score / (score.sum() or 1) for score in kinds))


class Senders:
    """For each receiver, the senders whose scores it combines. No list is empty."""

    def __init__(self, senders: Csr) -> None:
        self._senders, self._receiver = senders, owners(senders)
        self._count = np.diff(senders.indptr).astype(np.float64)

    def combine(self, name: str, score: Floats, functions: Functions) -> Floats:
        """Return each receiver's avg, max, sum, top-avg or top-sum of its senders' `score`."""
        combined = np.zeros(len(self._count))
        if name == "max":
            _greatest(self._senders.indices, self._receiver, score, combined)
        elif name.startswith("top-"):
            share = functions.top_share
            taken = -(-np.diff(self._senders.indptr) * share.numerator // share.denominator)
            room = np.empty(int(self._count.max()))
            _weigh_best_and_worst(self._senders, score, taken, functions.top_weight, room, combined)
            if name == "top-avg":
                combined /= taken
        else:
            _add(self._senders.indices, self._receiver, score, combined)
            if name == "avg":
                combined /= self._count
        return combined


class Rounds:
    """Algorithm 1 on one corpus and grouping, for any functions."""

    def __init__(self, authorships: Follows, grouping: Grouping) -> None:
        degree = np.diff(authorships.accounts.indptr)
        self.start = Scores(degree / degree.sum(), np.empty(0), np.empty(0))
        self._actor_count = authorships.size
        self._to_artifacts = Senders(authorships.followers)
        self._to_actors = Senders(authorships.accounts)
        self._through_groups = None
        if grouping.groups:
            artifact, group, groups = with_own_groups(grouping, len(authorships.size))
            start = np.searchsorted(artifact, np.arange(len(authorships.size) + 1))
            groups_of = Csr(start, group)
            self._through_groups = Senders(transpose(groups_of, groups)), Senders(groups_of)

    def advance(self, scores: Scores, functions: Functions) -> tuple[Scores, float]:
        """Return the scores after one more round, and the L1 change of the actors' scores."""
        artifacts = self._to_artifacts.combine(functions.f1, scores.actors, functions)
        groups = scores.groups
        if self._through_groups:
            to_groups, to_members = self._through_groups
            groups = to_groups.combine(functions.f2, artifacts, functions)
            artifacts = to_members.combine(functions.f3, groups, functions)
        credit = artifacts / self._actor_count if functions.f4.endswith("2") else artifacts
        actors = self._to_actors.combine(functions.f4.removesuffix("2"), credit, functions)
        change = _normalise(actors, actors.sum(), scores.actors)
        return Scores(actors, artifacts, groups), change


@inner_kernel
def _fetch_ahead(sender: Ints, link: int, score: Floats) -> None:
    """Prefetch the score of the sender 48 links ahead."""
    if link + 48 < len(sender):
        prefetch(score, sender[np.uint64(link + 48)])


# These two run over the links and not over the lists: the end of a short list is a mispredicted
# branch. Indices are unsigned, so that numba does not test for negative ones.
@inner_kernel
def _add(sender: Ints, receiver: Ints, score: Floats, total: Floats) -> None:
    """Add each link's sender's score to its receiver's `total`."""
    for link in range(len(sender)):
        _fetch_ahead(sender, link, score)
        total[np.uint32(receiver[link])] += score[np.uint32(sender[link])]


@inner_kernel
def _greatest(sender: Ints, receiver: Ints, score: Floats, most: Floats) -> None:
    """Raise each receiver's `most` to the greatest score among its senders."""
    for link in range(len(sender)):
        _fetch_ahead(sender, link, score)
        cell = np.uint32(receiver[link])
        most[cell] = max(most[cell], score[np.uint32(sender[link])])


@inner_kernel
def _normalise(score: Floats, total: float, before: Floats) -> float:
    """Divide `score` by `total` in place, and return its L1 distance from `before`."""
    change = 0.0
    for node in range(len(score)):
        score[node] /= total
        change += abs(score[node] - before[node])
    return change


@kernel
def _weigh_best_and_worst(
    senders: Csr, score: Floats, taken: Longs, weight: float, room: Floats, combined: Floats
) -> None:
    """Set each receiver's `combined` to weight * best + (1 - weight) * worst.

    Best and worst are the sums of its `taken` highest and lowest senders' scores. `room` is a work
    array as long as the longest list.
    """
    for receiver in range(len(taken)):
        first = senders.indptr[receiver]
        count, take = senders.indptr[receiver + 1] - first, taken[receiver]
        least, most = np.inf, 0.0
        for place in range(count):
            _fetch_ahead(senders.indices, first + place, score)
            room[place] = value = score[senders.indices[first + place]]
            least, most = min(least, value), max(most, value)
        if take > 1:
            _select(room, count, take - 1)
            least = _sum(room, 0, take)
            _select(room, count, count - take)
            most = _sum(room, count - take, count)
        combined[receiver] = weight * most + (1 - weight) * least


@inner_kernel
def _sum(values: Floats, first: int, last: int) -> float:
    total = 0.0
    for place in range(first, last):
        total += values[place]
    return total


@inner_kernel
def _select(values: Floats, count: int, place: int) -> None:
    """Reorder the first `count` values: none before `place` is greater, and none after it less.

    Both scans stop at values equal to the pivot, so that ties, which are the rule here, split evenly.
    """
    low, high, draw = 0, count - 1, 1
    while low < high:
        draw = draw * 48271 % 2147483647  # A fixed pivot would be quadratic on some orders.
        pivot = values[low + draw % (high - low + 1)]
        left, right = low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < place:
            low = left
        if place < left:
            high = right
