"""What the ways to infer groups share: their settings, and the edges between artifacts."""

import re
from dataclasses import dataclass

from orograph.errors import InputError, quoted
from orograph.graph.arrays import Ints
from orograph.graph.jaccard import Follows
from orograph.methods.pag.kernels import artifact_graph
from orograph.methods.pag.options import RanksAuthorships
from orograph.options.checks import require_extra
from orograph.options.memory import require_memory

# Greedy modularity takes far more than linear time; the embedding only passes over the pairs.
_MOST_PAIRS = {"fc": 20_000_000, "de": 10_000_000_000}
_USUAL_CLUSTERS = {"fc": (), "de": (50,), "rc": (20,)}

Members = tuple[Ints, Ints]  # Artifacts, and a cluster of each.


@dataclass(frozen=True)
class Inference:
    """The settings for inferring groups by one method: fc, de or rc."""

    method: str
    clusters: tuple[int, ...]  # How many, at each level. fc finds its own number.
    overlap: float
    landmarks: int
    sample: int
    seed: int
    max_pairs: int | None
    max_memory: int

    @property
    def name(self) -> str:
        """Return the method with its clusters, such as de10x10."""
        return self.method + "x".join(map(str, self.clusters))

    @property
    def most_pairs(self) -> int | None:
        """Return the limit on pairs of artifacts: the user's, or else the method's, if any."""
        return self.max_pairs or _MOST_PAIRS.get(self.method)

    def options(self) -> dict[str, object]:
        """Return the settings as run.json records them."""
        return {
            "clusters": self.name.removeprefix(self.method) or None,
            **{name: getattr(self, name) for name in ("overlap", "landmarks", "sample", "seed")},
            "max_pairs": self.most_pairs,
        }


def inference(options: RanksAuthorships, method: str, clusters: int | str | None) -> Inference:
    """Return the settings for a method. Stop the run if it lacks its package or, for rc, groups."""
    if method == "fc":
        require_extra("igraph", "igraph", "Inferring groups by fc")
    if method == "de":
        require_extra("sklearn", "learn", "Inferring groups by de")
    if method == "rc" and not options.has_groups:
        raise InputError("rc clusters existing groups. Give them with --groups or --group-by.")
    levels = _USUAL_CLUSTERS[method] if clusters is None else _levels(method, clusters)
    return options.part(Inference, method=method, clusters=levels, max_memory=options.memory)


def _levels(method: str, clusters: int | str) -> tuple[int, ...]:
    """Return the number of clusters on each level: '10x10' gives (10, 10)."""
    if method == "fc":
        raise InputError("fc finds the number of groups itself. Ask for none, or use de.")
    levels = re.split(r" *[x\u00d7] *", str(clusters).strip().lower())
    is_valid = all(level.isdecimal() and int(level) > 0 for level in levels)
    if not is_valid or len(levels) > (2 if method == "de" else 1):
        nested = ", or two levels such as 10x10" if method == "de" else ""
        raise InputError(
            f"{method} cannot make {quoted(clusters)} clusters. Give a number such as 20{nested}."
        )
    return tuple(map(int, levels))


def overlaps(
    authorships: Follows, least: int, bytes_per_edge: int, how: Inference
) -> artifact_graph.Overlaps:
    """Return the pairs of artifacts that share `least` actors or more, if memory allows."""
    later = artifact_graph.count_overlaps(authorships, least)
    require_memory(
        f"The {later.sum():,} edges between artifacts",
        int(later.sum()) * bytes_per_edge,
        how.max_memory,
        "Make the input smaller",
    )
    return artifact_graph.list_overlaps(authorships, least, later)
