"""An account in a `noderank` run."""

from orograph.report.cells import shown
from orograph.report.ties import standing
from orograph.runs.explain_names import NodeNames, find_node
from orograph.runs.explanation import Explanation, Record, Tables


def explain_noderank(record: Record, tables: Tables, name: str | int) -> Explanation:
    """Return the explanation of an account: its score and rank by NodeRank and by PageRank."""
    told = Explanation(find_node(name, NodeNames(tables["ranks"], "score")))
    scores = tables["ranks"].select(score="score", pagerank="pagerank").to_arrow()
    own = standing(scores["score"], told["score"], told["rank"])
    baseline = standing(scores["pagerank"], told["pagerank"], told["pagerank_rank"])
    told.say(
        f"By NodeRank it is {own} of {len(scores):,}, with a score of {shown(told['score'])}.",
        f"By PageRank, the baseline, it is {baseline}, with {shown(told['pagerank'])}.",
    )
    return told
