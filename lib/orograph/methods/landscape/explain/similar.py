"""An account's list in a `similar` run."""

from orograph.report.nouns import Nouns, count_of
from orograph.runs.explain_names import NodeNames, find_node
from orograph.runs.explanation import Explanation, Record, Tables


def explain_similar(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Explain the account with this id or label: its followers, and its most similar accounts."""
    explanation = Explanation(find_node(name, NodeNames(tables["nodes"], "followers")))
    measure = record["options"].get("measure", "jaccard")
    least = record["options"].get("min_shared") or 1
    pairs = tables["similar"].rows_with("id", [explanation["id"]]).sort_by("rank")
    kept = {"rank": "rank", "other": "id", "other_label": "label"}
    kept |= {"similarity": "similarity", "shared": "shared"}
    similar = [{new: p[old] for old, new in kept.items() if old in p} for p in pairs.to_pylist()]
    explanation.update(measure=measure, similar=similar)
    noun, follower = Nouns.of(record)
    has = f"It has {count_of(explanation['followers'], follower)}"
    enough = "none" if least == 1 else f"fewer than {least:,}"
    explanation.say(f"{has}." if similar else f"{has}, and shares {enough} with any other {noun}.")
    explanation.tabulate(
        f"The most similar, by {measure}", similar, ["rank", "name", "similarity", "shared"]
    )
    return explanation
