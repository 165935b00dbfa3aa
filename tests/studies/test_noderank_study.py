import numpy as np
import pandas as pd
import pytest

import orograph as og
from orograph.methods.noderank.study.sir import Contacts, Epidemic, infection_slots, simulate
from tests.methods.noderank.literal_noderank import seeded_log
from tests.tables import rows

# Liu, Mou and Ji: accounts, arcs, and the shift in Table 1.
PAPER = {
    "RT": (984, 3850, 192.12),
    "RE": (322, 702, 63.83),
    "MT": (1801, 6601, 364.26),
    "all kinds": (5548, 23378, 1111.09),
}


def contacts(*triples):
    informer, actor, slot = zip(*triples, strict=True)
    return Contacts(np.array(informer, np.int32), np.array(actor, np.int32), np.array(slot))


def higgs(data):
    options = {"slot": "360s", "embeddings": data / "higgs/higgs.emb.gz"}
    return data / "higgs/higgs-activity_time.txt.gz", options


def test_an_epidemic_follows_time_and_ends_with_recovery():
    # 1 meets 2 before, and 3 while, it is infected; 4 in time; and 5 after it has recovered.
    met = contacts((1, 2, 9), (0, 1, 10), (1, 3, 10), (1, 4, 12), (1, 5, 13), (4, 0, 13))
    slots = infection_slots(met, np.zeros(1, np.int32), np.ones(6, np.bool_), np.full(6, 2))
    assert slots.tolist() == [10, 12]


def test_the_mean_reach_on_a_path_is_as_calculated():
    path, seeds = contacts((0, 1, 0), (1, 2, 3)), [np.zeros(1, np.int32)]
    reached = simulate(3, path, seeds, Epidemic(0.5, 0.2, 4000, 0), np.array([0, 3]))
    assert reached[0].mean(axis=0) == pytest.approx([1.5, 1.5 + 0.25 * 0.8**2], abs=0.03)


def test_the_study_agrees_with_the_command_and_repeats(cli, tmp_path):
    log = pd.DataFrame([*seeded_log(0, actions=300), (1, 2, 1_341_100_000, "quote")])
    log.to_csv(tmp_path / "log.csv", index=False, header=False)
    flags = ["--slot", "2m", "--top", 3, "--trials", 20, "--out", tmp_path / "run"]
    done = cli("study", "noderank", tmp_path / "log.csv", *flags)
    assert done.exit_code == 0, done.output
    assert "Left out quote" in done.stderr
    saved, again = (
        og.load(None, tmp_path / "run"),
        og.study("noderank", log, slot="2m", top=3, trials=20),
    )
    assert rows(saved, "spread") == rows(again, "spread")

    shift = {r["ranking"]: r["shift"] for r in rows(again, "shifts") if r["network"] == "all kinds"}
    for name in ("NR", "NR-A", "NR-I", "NR-AI"):
        flags = {"action_weights": "A" not in name, "intimacy": "I" not in name}
        assert og.noderank(log, slot="2m", largest_scc=True, **flags).run["shift"] == shift[name]
    ends = {(row["network"], row["ranking"]): row["reached"] for row in rows(again, "curves")}
    for row in rows(again, "spread"):
        assert row["reached_low"] <= row["reached"] == ends[row["network"], row["ranking"]]
        assert row["gain"] == pytest.approx(row["reached"] - ends[row["network"], "PageRank"])


def test_the_study_reproduces_table_1(spark, data):
    log, options = higgs(data)
    shifts = rows(og.study("noderank", log, trials=2, **options), "shifts")
    found = {
        r["network"]: (r["nodes"], r["arcs"], r["shift"]) for r in shifts if r["ranking"] == "NR"
    }
    assert found == {
        name: (nodes, arcs, pytest.approx(shift, rel=0.05))
        for name, (nodes, arcs, shift) in PAPER.items()
    }


@pytest.mark.parametrize("network", PAPER)
def test_the_command_reproduces_table_1(spark, data, network):
    log, options = higgs(data)
    only = None if network == "all kinds" else network
    run = og.noderank(log, largest_scc=True, only_action=only, **options).run
    assert (run["counts"]["nodes"], run["counts"]["arcs"]) == PAPER[network][:2]
    assert run["shift"] == pytest.approx(PAPER[network][2], rel=0.05)
