"""`timeline` beside one `peaks` command for each period, and its cost as the periods multiply."""

import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from tests.benchmarks.harness import SHARED, main, orograph, print_table
from tests.processes import ROOT

DECKS = SHARED / "decks" / "cards.parquet"
ROLES = ("--follower", "deck", "--account", "card")


def warm_up():
    orograph("timeline", ROOT / "notebooks/sample/forum_years.csv.gz", "--every", "year")


def months():
    """Each `peaks` gets a file of just its month, so it is spared the reading of the others."""
    warm_up()
    ours, record = orograph("timeline", DECKS, *ROLES, "--time", "date", "--every", "month")
    decks, seconds = pq.read_table(DECKS, columns=["deck", "card", "date"]), 0
    month = pc.floor_temporal(decks["date"], unit="month")
    with tempfile.TemporaryDirectory() as folder:
        for one in month.unique():
            path = Path(folder, "month.parquet")
            pq.write_table(decks.select(["deck", "card"]).filter(pc.equal(month, one)), path)
            seconds += orograph("peaks", path, *ROLES)[0].seconds
    times = {"timeline": f"{ours.seconds:.1f} s", "peaks for each": f"{seconds:.1f} s"}
    row = {"input": "decks", "months": record["counts"]["periods"], **times}
    print_table([row | {"ratio": f"{ours.seconds / seconds:.2f}"}])


def periods():
    """The same rows, with the decks spread in their order of time over more and more days."""
    warm_up()
    decks, rows = pq.read_table(DECKS, columns=["deck", "card", "date"]), []
    days = decks["date"].cast(pa.int32()).to_numpy().astype(np.int64)
    deck = np.unique(days << 32 | decks["deck"].to_numpy(), return_inverse=True)[1]
    with tempfile.TemporaryDirectory() as folder:
        for count in (4, 40, 400):
            path, run = Path(folder, "decks.parquet"), Path(folder, f"run-{count}")
            day = pa.array((deck * count // (deck.max() + 1)).astype(np.int32), pa.date32())
            pq.write_table(decks.set_column(2, "date", day), path)
            measured, record = orograph("timeline", path, *ROLES, "--every", "day", keep=run)
            tables = sum(pq.read_table(run / name).nbytes for name in record["tables"])
            rows.append(
                {
                    "periods": record["counts"]["periods"],
                    "time": f"{measured.seconds:.1f} s",
                    "memory": f"{measured.driver_gigabytes:.2f} GB",
                    "its tables": f"{tables / 1e9:.2f} GB",
                }
            )
    print_table(rows)


def within_a_limit():
    """200 cumulative days of 30,000 accounts make a history of far more than --max-memory."""
    warm_up()
    rng, rows = np.random.default_rng(0), 150_000
    day = pa.array((rng.random(rows) ** 3 * 200).astype(np.int32) + 20_000, pa.date32())
    follows = {"follower": rng.integers(0, rows, rows), "account": rng.integers(0, 30_000, rows)}
    with tempfile.TemporaryDirectory() as folder:
        pq.write_table(pa.table(follows | {"date": day}), path := Path(folder, "follows.parquet"))
        options = "--every", "day", "--cumulative", "--max-memory", "50m"
        measured, record = orograph("timeline", path, *options)
    memory = f"{measured.private_gigabytes:.2f} GB"
    print_table([{"history": f"{record['counts']['history']:,}", "driver's own": memory}])


if __name__ == "__main__":
    main(months, periods, within_a_limit)
