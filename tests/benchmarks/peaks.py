"""The whole `peaks` command, start-up to report, beside its yardsticks."""

import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.harness import SHARED, follows, generated, main, orograph, print_table, python
from tests.tables import assert_same_run

REAL = {
    "twitter-ego": SHARED / "twitter-ego/follows.tsv.gz",
    "web-notredame": SHARED / "web-notredame/links.tsv.gz",
}
DECKS = SHARED / "decks/cards.parquet"
ON_SPARK = ("--engine", "spark")


def warm_up():
    """Kernels compile once for each installation."""
    for command in ("peaks", "project"):
        orograph(command, follows("sparse", 30_000))


def _row(name, ours, yardstick):
    return {
        "input": name,
        "orograph": f"{ours.seconds:.1f} s",
        "yardstick": f"{yardstick.seconds:.1f} s",
        "ratio": f"{ours.seconds / yardstick.seconds:.2f}",
        "memory": f"{ours.proportional_gigabytes:.1f} GB",
        "driver's own": f"{ours.private_gigabytes:.2f} GB",
    }


def _print(runs):
    """Each run is a name, what `orograph` returned, and the yardstick's measure."""
    print_table([_row(name, ours, yardstick) for name, (ours, _), yardstick in runs])
    stages = {}
    for name, (ours, record), _ in runs:
        rest = ours.seconds - sum(record["seconds"].values())
        for stage, seconds in {**record["seconds"], "imports and the rest": rest}.items():
            stages.setdefault(stage, {"stage": stage})[name] = f"{seconds:.1f}"
    print_table(list(stages.values()))
    print_table([{"input": name, **record["counts"]} for name, (_, record), _ in runs])


def against_duckdb():
    warm_up()
    inputs = {name: path for name, path in REAL.items() if path.exists()}
    tall = "--accounts", 100_000, "--followers", 10**6
    inputs["tall, 10 million rows"] = generated("tall-100000-1000000", "make_tall.py", *tall)
    inputs |= {"dense 6,635": follows("dense", 6_635), "sparse 1,000,000": follows("sparse", 10**6)}
    runs = [
        (name, orograph("peaks", path), python("duckdb_baseline.py", path))
        for name, path in inputs.items()
    ]
    if DECKS.exists():
        ours = orograph("peaks", DECKS, "--follower", "deck", "--account", "card")
        runs.insert(-3, ("decks", ours, python("duckdb_baseline.py", DECKS, "deck", "card")))
    _print(
        [*runs, ("`project` of that", orograph("project", follows("sparse", 10**6)), runs[-1][2])]
    )


def on_spark():
    """Each run's yardstick is the one before it, and the first one's is the self-join."""
    warm_up()
    million = follows("sparse", 10**6)
    self_join = python("selfjoin_baseline.py", million)
    with tempfile.TemporaryDirectory() as scratch:
        roomy = orograph("peaks", million, *ON_SPARK, keep=Path(scratch, "roomy"))
        tight = orograph(
            "peaks", million, *ON_SPARK, "--max-memory", "600MB", keep=Path(scratch, "tight")
        )
        assert_same_run(Path(scratch, "tight"), Path(scratch, "roomy"))
    _print([("1,000,000", roomy, self_join), ("1,000,000 in 600 MB", tight, roomy[0])])


def shuffle_plan():
    warm_up()
    path = follows("sparse", 100_000)
    runs = [
        (
            "sparse 100,000",
            orograph("peaks", path, "--plan", "shuffle"),
            python("selfjoin_baseline.py", path),
        )
    ]
    if (path := REAL["twitter-ego"]).exists():
        runs.append(
            (
                "twitter-ego",
                orograph("peaks", path, "--plan", "shuffle"),
                orograph("peaks", path, *ON_SPARK)[0],
            )
        )
    _print(runs)


def against_a_bare_start():
    table, labels = SHARED / "lastfm/user_artists.dat", SHARED / "lastfm/artists.dat"
    if not table.exists():
        print(f"Skipped the start-up case: {table} is absent.\n")
        return
    warm_up()
    runs = [
        (
            orograph("peaks", table, "--labels", labels)[0].seconds,
            python("bare_spark.py", table).seconds,
        )
        for _ in range(3)
    ]
    ours, theirs = map(median, zip(*runs, strict=True))
    print_table(
        [
            {
                "Last.fm": f"{ours:.1f} s",
                "bare Spark": f"{theirs:.1f} s",
                "ratio": f"{ours / theirs:.2f}",
            }
        ]
    )


if __name__ == "__main__":
    main(against_duckdb, against_a_bare_start, on_spark, shuffle_plan)
