"""Seeded corpora, and PAG exactly as the paper writes it."""

import math
from collections import defaultdict
from fractions import Fraction
from statistics import fmean

import numpy as np
import pyarrow as pa

from orograph.graph.csr import distinct_pairs
from orograph.graph.jaccard import follows_of
from orograph.methods.pag.infer import infer
from orograph.methods.pag.inference import Inference
from orograph.methods.pag.kernels.rounds import Grouping, no_groups


def random_corpus(seed, actors=25, artifacts=70, groups=5):
    """Authorships and memberships. An artifact is in up to two groups, or in none."""
    rng = np.random.default_rng(seed)
    authorships = {(a, int(rng.integers(artifacts))) for a in range(actors)}
    for b in range(artifacts):
        authorships |= {(int(actors * x**2), b) for x in rng.random(rng.integers(1, 5))}
    memberships = {(c, c) for c in range(groups)}
    for b in range(artifacts if groups else 0):
        memberships |= {(b, int(c)) for c in rng.integers(groups, size=rng.integers(3))}
    return sorted(authorships), sorted(memberships)


def planted_corpus(seed, circles, actors=20, artifacts=80, guests=0.03):
    """Artifact b is by three actors of circle b // artifacts, and sometimes a guest."""
    rng = np.random.default_rng(seed)
    pairs = {(a, a // actors * artifacts + a % actors) for a in range(circles * actors)}
    for b in range(circles * artifacts):
        own = rng.choice(actors, 3, replace=False) + b // artifacts * actors
        guest = [rng.integers(circles * actors)] if rng.random() < guests else []
        pairs |= {(int(a), b) for a in [*own, *guest]}
    return sorted(pairs)


def as_follows(authorships):
    actor, artifact = distinct_pairs(*np.array(authorships, np.int32).T)
    return follows_of(actor, artifact, actor.max() + 1, artifact.max() + 1)


def as_grouping(memberships):
    if not memberships:
        return no_groups()
    artifact, group = distinct_pairs(*np.array(memberships, np.int32).T)
    return Grouping(artifact, group, int(group.max()) + 1)


def inferred(authorships, method, clusters=(), given=(), **changes):
    """The groups of each artifact."""
    usual = {"overlap": 0.5, "landmarks": 50, "sample": 100_000, "seed": 0}
    how = Inference(
        method, clusters, **{**usual, "max_pairs": None, "max_memory": 2**33, **changes}
    )
    follows = as_follows(authorships)
    actors = pa.array(range(len(follows.accounts.indptr) - 1))
    grouping = infer(follows, actors, as_grouping(given), how)
    groups = [set() for _ in follows.size]
    for artifact, group in zip(grouping.artifact, grouping.group.tolist(), strict=True):
        groups[artifact].add(group)
    return groups


def literal_pag(authorships, memberships, functions, rounds):
    """Algorithm 1, with all four normalisations. Returns the actors', artifacts' and groups' scores."""
    actors_of, artifacts_of, groups_of, members_of = (defaultdict(list) for _ in range(4))
    for a, b in authorships:
        actors_of[b].append(a)
        artifacts_of[a].append(b)
    grouped = {b for b, _ in memberships}
    for b, c in [*memberships, *((b, ("own", b)) for b in actors_of if b not in grouped)]:
        groups_of[b].append(c)
        members_of[c].append(b)

    def apply(name, values):
        if name.startswith("top-"):
            k = math.ceil(Fraction(str(functions.top_percent)) * len(values) / 100)
            best, worst = (
                apply(name[4:], end) for end in (sorted(values)[-k:], sorted(values)[:k])
            )
            return functions.top_weight * best + (1 - functions.top_weight) * worst
        return {"avg": fmean, "max": max, "sum": sum, "sum2": sum}[name](values)

    def normalised(scores):
        total = sum(scores.values())
        return {node: score / total for node, score in scores.items()}

    def step(name, lists, scores):
        return normalised({v: apply(name, [scores[u] for u in lists[v]]) for v in lists})

    actors = normalised({a: len(made) for a, made in artifacts_of.items()})
    for _ in range(rounds):
        groups = step(functions.f2, members_of, step(functions.f1, actors_of, actors))
        credit = artifacts = step(functions.f3, groups_of, groups)
        if functions.f4 in ("sum2", "top-sum2"):
            credit = {b: score / len(actors_of[b]) for b, score in artifacts.items()}
        actors = step(functions.f4, artifacts_of, credit)
    return actors, artifacts, normalised({c: groups[c] for _, c in memberships})
