"""The options of `noderank` and of its study."""

from collections.abc import Mapping
from dataclasses import field
from datetime import timedelta
from typing import Annotated, TypeAlias

from orograph.errors import InputError
from orograph.options.checks import require_number
from orograph.options.declaration import Option, Options, column, input_table
from orograph.options.durations import require_duration
from orograph.options.shared import (
    ANY_TABLE,
    Iterates,
    Labelled,
    LimitsMemory,
    ReadsNumbers,
    RunsRounds,
    Source,
)

WeightSource: TypeAlias = Source | Mapping[str, float]

_LONGEST_WALK = 10_000


def _damping(flag: str, value: float) -> float:
    if require_number(flag, value, 0, 1) == 1:
        raise InputError(f"{flag} is 1, which leaves nobody a vote to cast. Give less than 1.")
    return float(value)


class Trains(Options):
    """node2vec's settings."""

    dimensions: Annotated[int, Option("The length of a trained vector.", panel="Intimacy")] = 64
    walks: Annotated[int, Option("Walks from each account.", panel="Intimacy")] = 5
    walk_length: Annotated[
        int, Option("Accounts in a walk.", panel="Intimacy", least=2, most=_LONGEST_WALK)
    ] = 20
    window: Annotated[
        int, Option("Steps within which accounts count as close.", panel="Intimacy")
    ] = 5
    p: Annotated[
        float,
        Option("Above 1, walks turn back less often.", panel="Intimacy", least=1e-6, most=1e6),
    ] = 1.0
    q: Annotated[
        float, Option("Above 1, walks stay nearer home.", panel="Intimacy", least=1e-6, most=1e6)
    ] = 1.0
    seed: Annotated[int, Option("Seeds every random choice.", least=0, most=2**32 - 1)] = 0


class RanksActions(Trains, Iterates, LimitsMemory, ReadsNumbers):
    table: Annotated[Source, input_table(f"The log of actions: {ANY_TABLE}.", "ACTIONS")] = field(
        kw_only=False
    )
    actor: Annotated[str | None, column("The column of who acted.")] = None
    informer: Annotated[str | None, column("The column of whose message it was.")] = None
    time: Annotated[str | None, column("The column of times.")] = None
    action: Annotated[str | None, column("The column of kinds, such as RT, RE, MT.")] = None
    slot: Annotated[
        str | timedelta,
        Option("The length of a time slot, such as 360s or 1d.", "TIME", check=require_duration),
    ] = "6h"
    weights: Annotated[
        WeightSource | None,
        input_table(
            "From 0 to 1 for each kind, or a table. Default: RT=1,RE=0.8,MT=0.4,other=0.6.",
            "KIND=WEIGHT,...",
            "Method",
        ),
    ] = None
    embeddings: Annotated[
        Source | None,
        input_table("Vectors, as word2vec text or a table. Default: train.", "FILE", "Intimacy"),
    ] = None
    follows: Annotated[
        Source | None,
        input_table("Who follows whom, to train on. Default: the actions.", "TABLE", "Intimacy"),
    ] = None
    damping: Annotated[
        float,
        Option("The share of its votes that an account passes on.", panel="Rounds", check=_damping),
    ] = 0.85

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.embeddings is not None and self.follows is not None:
            raise InputError(
                "--follows is for training vectors, which --embeddings gives. Drop one."
            )


class NodeRankOptions(RanksActions, Labelled, RunsRounds, command="noderank"):
    """Rank who spread a story, from a log of retweets, replies and mentions."""

    action_weights: Annotated[bool, Option("Weigh each action by its kind.")] = True
    only_action: Annotated[str | None, Option("Keep only this kind of action.", "KIND")] = None
    largest_scc: Annotated[bool, Option("Keep only the largest strong component.")] = False
    intimacy: Annotated[
        bool, Option("Weigh each arc by how close its ends are.", panel="Intimacy")
    ] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.intimacy:
            self.refuse_changed(
                ["embeddings", "follows"], "is without a use with --no-intimacy. Drop one"
            )
        if not self.action_weights:
            self.refuse_changed(["weights"], "is without a use with --no-action-weights. Drop one")


class NodeRankStudyOptions(RanksActions, command="study noderank"):
    """Compare NodeRank with PageRank: how far ranks shift, and how far the top accounts spread."""

    top: Annotated[int, Option("Start from this many of the best accounts.", panel="Epidemic")] = 50
    trials: Annotated[int, Option("Epidemics for each ranking.", panel="Epidemic", least=2)] = 100
    infection: Annotated[
        float, Option("The probability that an action infects its actor.", panel="Epidemic", most=1)
    ] = 0.5
    infectious_for: Annotated[
        str | timedelta,
        Option(
            "How long an account stays infectious, on average.",
            "TIME",
            "Epidemic",
            check=require_duration,
        ),
    ] = "2d"
