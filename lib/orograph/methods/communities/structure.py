"""What a run says when it finds no structure, or no more than a random graph has."""

from collections.abc import Mapping
from typing import Any


def lack_of_structure(structure: Mapping[str, Any]) -> str:
    """Return the page's headline for a `structure` of run.json whose `found` is false."""
    if structure["random_modularity"] is None or structure["modularity"] < 1e-9:
        return "no structure found"
    return "no more structure than a random graph"


def explain_lack(structure: Mapping[str, Any], lifting: str | None, is_sampled: bool) -> str:
    """Return the warning that no structure was found, with the option to try next, if any."""
    reached, by_chance = structure["modularity"], structure["random_modularity"]
    if by_chance is None or reached < 1e-9:
        finding = "No structure found: no community stands out."
    else:
        finding = (
            f"No more structure than a random graph: the cut's modularity is {reached:.2f}, and "
            f"random graphs with the same degrees reach {by_chance:.2f}. The clusters may be chance."
        )
    if lifting == "auto":
        return finding
    if lifting:
        return f"{finding} Try --lifting auto."
    return f"{finding} Try another --noise{', or a larger --sample' if is_sampled else ''}."
