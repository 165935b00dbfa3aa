"""What a Spark event log says of a run, and how long its tasks would take on more cores."""

import heapq
import json
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple


class Task(NamedTuple):
    stage: int
    executor: str
    began: float
    ended: float


class Stage(NamedTuple):
    submitted: float
    ended: float
    seconds: list[float]  # Of its tasks, in the order in which they began.


@dataclass
class EventLog:
    began: float = 0
    ended: float = 0
    tasks: list[Task] = field(default_factory=list)
    submitted: dict[int, float] = field(default_factory=dict)  # By stage.
    names: dict[int, str] = field(default_factory=dict)  # By stage: its job's description.
    result_bytes: int = 0  # What all tasks sent to the driver.

    def stages(self):
        by_stage = defaultdict(list)
        for task in sorted(self.tasks, key=lambda task: task.began):
            by_stage[task.stage].append(task)
        return sorted(
            Stage(
                self.submitted[stage],
                max(task.ended for task in tasks),
                [task.ended - task.began for task in tasks],
            )
            for stage, tasks in by_stage.items()
        )

    def idle_seconds(self):
        """With no task running."""
        busy, until = 0, self.began
        for began, ended in sorted((task.began, task.ended) for task in self.tasks):
            busy, until = busy + max(ended - max(began, until), 0), max(until, ended)
        return self.ended - self.began - busy

    def steps(self):
        """The tasks by the description of their jobs, which names a stage of the run."""
        by_name = defaultdict(list)
        for task in self.tasks:
            by_name[self.names.get(task.stage)].append(task)
        return by_name

    def most_offered(self, tasks):
        """The most of these that waited or ran at once."""
        steps = [(self.submitted[task.stage], 1) for task in tasks]
        steps += [(task.ended, -1) for task in tasks]
        return max(accumulate(step for _, step in sorted(steps)), default=0)

    def replayed(self, cores):
        """The run's seconds on so many cores, if every task took as long as it did.

        A stage waits for all stages that had ended when it was submitted, and then for as long as
        it did after the last of them: that is the driver's own work, which more cores do not speed.
        """
        free, ends = [0.0] * cores, [(self.began, 0.0)]  # As it was, and as replayed.

        def replayed_time(moment):
            before = [pair for pair in ends if pair[0] <= moment]
            return max(new for _, new in before) + moment - max(old for old, _ in before)

        for stage in self.stages():
            ready = last = replayed_time(stage.submitted)
            for seconds in stage.seconds:
                heapq.heapreplace(free, ended := max(free[0], ready) + seconds)
                last = max(last, ended)
            ends.append((stage.ended, last))
        return replayed_time(self.ended)


def read_log(path):
    """An uncompressed log: one file, or a folder with those of one application."""
    files = [path] if Path(path).is_file() else Path(path).rglob("[!.]*")
    events = (
        json.loads(line)
        for file in files
        if file.is_file()
        for line in file.read_text().splitlines()
    )
    log = EventLog()
    for event in events:
        match event["Event"].removeprefix("SparkListener"):
            case "ApplicationStart":
                log.began = event["Timestamp"] / 1000
            case "ApplicationEnd":
                log.ended = event["Timestamp"] / 1000
            case "JobStart":
                name = event.get("Properties", {}).get("spark.job.description")
                log.names |= dict.fromkeys(event["Stage IDs"], name)
            case "StageCompleted":
                stage = event["Stage Info"]
                log.submitted.setdefault(stage["Stage ID"], stage["Submission Time"] / 1000)
            case "TaskEnd":
                task = event["Task Info"]
                times = task["Launch Time"] / 1000, task["Finish Time"] / 1000
                log.tasks.append(Task(event["Stage ID"], task["Executor ID"], *times))
                log.result_bytes += event.get("Task Metrics", {}).get("Result Size", 0)
    return log
