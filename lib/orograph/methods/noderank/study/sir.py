"""A discrete-time SIR epidemic on arcs that each exist for one time slot.

In a slot, an infectious informer infects the actor of each of that slot's arcs with a fixed
probability. The actor is infectious from the next slot, for a geometric number of slots, and then
immune. A seed is infectious from its first arc as an informer, or a late one would have recovered
before it could act.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import Flags, Floats, Ints, Longs
from orograph.graph.compiled import kernel

_NEVER = 1 << 62


class Contacts(NamedTuple):
    """The arcs along which an infection can pass, sorted by slot."""

    informer: Ints
    actor: Ints
    slot: Longs


class Epidemic(NamedTuple):
    infection: float  # The probability for a contact.
    recovery: float  # The probability for a slot.
    trials: int
    seed: int


def simulate(
    nodes: int, contacts: Contacts, seed_sets: list[Ints], epidemic: Epidemic, marks: Longs
) -> Floats:
    """Return how many are infected by the end of each slot in `marks`, by seed set, trial and mark.

    All sets get the same random draws in a trial, so their differences are far less noisy than
    their counts.
    """
    random = np.random.default_rng(epidemic.seed)
    reached = np.empty((len(seed_sets), epidemic.trials, len(marks)))
    for trial in range(epidemic.trials):
        transmits = random.random(len(contacts.slot)) < epidemic.infection
        lasts = random.geometric(epidemic.recovery, nodes)
        for place, seeds in enumerate(seed_sets):
            slots = infection_slots(contacts, seeds, transmits, lasts)
            reached[place, trial] = len(seeds) + np.searchsorted(slots, marks, side="right")
    return reached


@kernel
def infection_slots(contacts: Contacts, seeds: Ints, transmits: Flags, lasts: Longs) -> Longs:
    """Return the slot of each infection in one trial, in order, without the seeds.

    Contact k can infect if `transmits[k]`, and node v stays infectious for `lasts[v]` slots.
    """
    is_infected = np.zeros(len(lasts), np.bool_)
    is_infected[seeds] = True
    infectious_from = np.full(len(lasts), _NEVER)
    slots = np.empty(len(lasts), np.int64)
    infections = 0
    for k in range(len(contacts.slot)):
        informer, actor, slot = contacts.informer[k], contacts.actor[k], contacts.slot[k]
        if is_infected[informer] and infectious_from[informer] == _NEVER:
            infectious_from[informer] = slot
        is_infectious = 0 <= slot - infectious_from[informer] < lasts[informer]
        if is_infectious and transmits[k] and not is_infected[actor]:
            is_infected[actor] = True
            infectious_from[actor] = slot + 1
            slots[infections] = slot
            infections += 1
    return slots[:infections]
