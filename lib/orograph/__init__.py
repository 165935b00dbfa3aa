"""Read a large network as a landscape."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from orograph.api.export import export
    from orograph.api.files import load, read
    from orograph.api.preview import preview
    from orograph.api.study import study
    from orograph.errors import InputError
    from orograph.methods.communities.model import is_compact_blob, is_stable_community
    from orograph.methods.communities.result import CommunitiesResult
    from orograph.methods.communities.run import communities
    from orograph.methods.islands.result import IslandsResult
    from orograph.methods.islands.run import islands
    from orograph.methods.landscape.result import (
        CompareResult,
        EdgesResult,
        PeaksResult,
        SimilarResult,
    )
    from orograph.methods.landscape.run.compare import compare
    from orograph.methods.landscape.run.edges import project, rng
    from orograph.methods.landscape.run.peaks import peaks
    from orograph.methods.landscape.run.similar import similar
    from orograph.methods.noderank.result import NodeRankResult
    from orograph.methods.noderank.run import noderank
    from orograph.methods.pag.result import PagResult
    from orograph.methods.pag.run import pag
    from orograph.runs.result import StudyResult

__all__ = [
    "CommunitiesResult",
    "CompareResult",
    "EdgesResult",
    "InputError",
    "IslandsResult",
    "NodeRankResult",
    "PagResult",
    "PeaksResult",
    "SimilarResult",
    "StudyResult",
    "communities",
    "compare",
    "export",
    "is_compact_blob",
    "is_stable_community",
    "islands",
    "load",
    "noderank",
    "pag",
    "peaks",
    "preview",
    "project",
    "read",
    "rng",
    "similar",
    "study",
]

# Imported on first use: executors import this package for its kernels, and need nothing else.
_HOMES = {
    "CommunitiesResult": "methods.communities.result",
    "CompareResult": "methods.landscape.result",
    "EdgesResult": "methods.landscape.result",
    "InputError": "errors",
    "IslandsResult": "methods.islands.result",
    "NodeRankResult": "methods.noderank.result",
    "PagResult": "methods.pag.result",
    "PeaksResult": "methods.landscape.result",
    "SimilarResult": "methods.landscape.result",
    "StudyResult": "runs.result",
    "communities": "methods.communities.run",
    "compare": "methods.landscape.run.compare",
    "export": "api.export",
    "is_compact_blob": "methods.communities.model",
    "is_stable_community": "methods.communities.model",
    "islands": "methods.islands.run",
    "load": "api.files",
    "noderank": "methods.noderank.run",
    "pag": "methods.pag.run",
    "peaks": "methods.landscape.run.peaks",
    "preview": "api.preview",
    "similar": "methods.landscape.run.similar",
    "project": "methods.landscape.run.edges",
    "read": "api.files",
    "rng": "methods.landscape.run.edges",
    "study": "api.study",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("orograph.version").version_of("orograph")
    if name not in _HOMES:
        raise AttributeError(f"module 'orograph' has no attribute {name!r}")
    return getattr(import_module(f"orograph.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
