"""An actor, an artifact or a group in a `pag` run."""

from orograph.errors import counted
from orograph.report.cells import shown
from orograph.report.ties import standing
from orograph.runs.explain_names import NodeNames, find_node
from orograph.runs.explanation import LISTED, Explanation, Record, Tables

# Without damping, scores far from the top fade with each round, so their digits mean nothing.
FADED_BELOW, FADED = 0.001, "next to no score: under a thousandth of their average"


def explain_pag(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Return the explanation of an actor, a group or an artifact: its rank and its score."""
    kinds = [NodeNames(tables[f"{k}s"], "score", k) for k in ("actor", "group", "artifact")]
    found = find_node(name, *kinds)
    told, kind, total = Explanation(found), found.among.kind, len(found.among.data)
    told["kind"] = kind
    times = float(f"{told['score'] * total:.3g}")
    own = standing(found.among.data["score"], told["score"], told["rank"])
    score = f"a score of {shown(told['score'])}: {shown(times)} times their average"
    told.say(
        f"It is {own} of {counted(total, kind)}, with {FADED if times < FADED_BELOW else score}."
    )
    if kind == "actor" and "baseline" in tables:
        plain = tables["baseline"].rows_with("id", [told["id"]]).to_pylist()[0]
        told.update(artifacts=plain["artifacts"], baseline_rank=plain["rank"])
        counts = tables["baseline"].select(artifacts="artifacts").to_arrow()["artifacts"]
        told.say(
            f"It has {counted(plain['artifacts'], 'artifact')}. By that count alone, the baseline, "
            f"it is {standing(counts, plain['artifacts'], plain['rank'])}."
        )
    if kind == "group":
        told["size"] = len(tables["members"].rows_with("group", [told["id"]]))
        told.say(f"It has {counted(told['size'], 'artifact')}.")
    if kind == "artifact":
        ids = tables["members"].rows_with("id", [told["id"]])["group"].to_pylist()
        told["groups"] = (
            tables["groups"].rows_with("id", ids).sort_by("rank").to_pylist() if ids else []
        )
        told.tabulate("Its groups", told["groups"][:LISTED], ["rank", "name", "score"], len(ids))
    return told
