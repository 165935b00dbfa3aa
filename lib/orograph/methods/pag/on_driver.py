"""PAG's rounds in compiled code."""

from orograph.methods.pag.kernels.rounds import Functions, Rounds, Scores
from orograph.spark.iteration import Convergence, Stopping, iterate


def rank_on_driver(
    rounds: Rounds, functions: Functions, stopping: Stopping
) -> tuple[Scores, Convergence]:
    """Return the scores after repeating the round until `stopping`, and how they converged."""
    return iterate(
        "PAG",
        rounds.start,
        lambda scores, _: rounds.advance(scores, functions),
        lambda scores: scores,
        stopping,
    )
