"""NodeRank as the paper lays it out, with a table of informers by slots for every node."""

import random

import numpy as np

WEIGHTS = {"RT": 1.0, "RE": 0.8, "MT": 0.4}


def seeded_log(seed, users=25, actions=160, span=40):
    """With loops, repeated pairs, actions at the same time and an unknown kind."""
    draw = random.Random(seed)
    return [
        (
            draw.randrange(users),
            int(users * draw.random() ** 2),
            1_341_100_000 + 60 * draw.randrange(span),
            draw.choice(["RT", "RE", "MT", "like"]),
        )
        for _ in range(actions)
    ]


def seeded_vectors(seed, users=25):
    """Two users have none, and some pairs point apart."""
    draw = np.random.default_rng(seed)
    return {user: draw.normal(0.4, 1, 4) for user in range(2, users)}


def first_actions(log, weighted=True):
    arcs = {}
    for actor, informer, time, kind in log:
        if actor != informer:
            found = (time, -WEIGHTS.get(kind, 0.6) if weighted else -1)
            arcs[actor, informer] = min(arcs.get((actor, informer), found), found)
    return {pair: (time, -weight) for pair, (time, weight) in arcs.items()}


def intimacies(arcs, vectors):
    if vectors is None:
        return dict.fromkeys(arcs, 1.0)
    unit = {user: vector / np.linalg.norm(vector) for user, vector in vectors.items()}
    known = {(i, p): max(unit[i] @ unit[p], 0) for i, p in arcs if i in unit and p in unit}
    return {pair: known.get(pair, np.mean(list(known.values()))) for pair in arcs}


def noderank(log, slot_seconds, vectors=None, weighted=True, damping=0.85, hops=250):
    arcs, users = first_actions(log, weighted), {user for row in log for user in row[:2]}
    mu, origin = intimacies(arcs, vectors), min(time for time, _ in arcs.values())
    slot = {pair: (time - origin) // slot_seconds for pair, (time, _) in arcs.items()}
    slots = {i: sorted({s for pair, s in slot.items() if i in pair}) for i in users}
    informers = {i: [p for actor, p in arcs if actor == i] for i in users}

    tables = {i: np.zeros((len(informers[i]), len(slots[i]))) for i in users}
    for i in users:
        for column, s in enumerate(slots[i]):
            known = [p for p in informers[i] if slot[i, p] <= s]
            for p in known:
                tables[i][informers[i].index(p), column] = arcs[i, p][1] * mu[i, p] / len(known)

    offered = dict.fromkeys(arcs, 0.0)
    for _ in range(hops + 1):
        collected = {i: np.full(len(slots[i]), (1 - damping) / len(users)) for i in users}
        for (j, i), votes in offered.items():
            collected[i][slots[i].index(slot[j, i])] += damping * votes
        for i in users:
            for p, votes in zip(informers[i], tables[i] @ collected[i], strict=True):
                offered[i, p] = votes
    return {i: collected[i].sum() for i in users}
