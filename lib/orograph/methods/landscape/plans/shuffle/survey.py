"""What each class's row of the projection says of it: its degree, and its nearest higher account."""

from typing import NamedTuple

import numpy as np
from pyspark.sql import DataFrame

from orograph.graph.arrays import Ints, Longs
from orograph.methods.landscape.kernels.jaccard.reach import (
    ClassLevels,
    answer_sorted_rows,
    no_answers,
)
from orograph.methods.landscape.kernels.jaccard.sorted_rows import SortedRows
from orograph.methods.landscape.plans.shuffle.messages import collect
from orograph.tasks.shared import Shared


class ClassFacts(NamedTuple):
    """What a survey needs to know beside the rows. The arrays are by class."""

    size: Ints  # Its followers.
    members: Longs  # How many accounts it has.
    levels: ClassLevels


class Survey(NamedTuple):
    """The findings for consecutive classes. The arrays are by class."""

    first: int
    degree: Longs  # The neighbours of each of its members, twins included.
    answers: Ints  # About its nearest higher account, as in `kernels.jaccard.reach`.


def survey_rows(facts: Shared[ClassFacts], rows: SortedRows) -> Survey:
    """Return the findings for the classes of these rows."""
    (size, members, levels), (first, others, both) = facts.value, rows
    classes = np.arange(first, first + len(others.indptr) - 1, dtype=np.int32)
    neighbours = np.diff(np.append(0, np.cumsum(members[others.indices]))[others.indptr])
    answers = no_answers(len(classes))
    answer_sorted_rows(size, levels, classes, others, both, answers)
    return Survey(first, neighbours + members[classes] - 1, answers)


def whole_survey(messages: DataFrame, members: Longs) -> Survey:
    """Return the findings for all classes, from the surveys that parts have sent to the driver.

    A part whose classes have no neighbours sends none.
    """
    whole = Survey(0, members - 1, no_answers(len(members)))
    for first, degree, answers in collect(messages):
        own = slice(first, first + len(degree))
        whole.degree[own], whole.answers[own] = degree, answers
    return whole
