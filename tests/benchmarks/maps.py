"""`similar` beside similaripy, and the cost of resamples beside the plain run's."""

from tests.benchmarks.harness import SHARED, follows, main, orograph, print_table, python


def similar():
    python("similar_unsaved.py", follows("sparse", 1000))  # Compiles the kernels.
    path = follows("sparse", 1_000_000)
    ours, theirs = (
        python(script, path) for script in ("similar_unsaved.py", "similaripy_baseline.py")
    )
    times = {"orograph": f"{ours.seconds:.1f} s", "similaripy": f"{theirs.seconds:.1f} s"}
    print_table(
        [{"input": "sparse 1,000,000", **times, "ratio": f"{ours.seconds / theirs.seconds:.2f}"}]
    )


def resamples():
    orograph("peaks", follows("sparse", 1000), "--resamples", 2)
    real = ("lastfm/user_artists.dat", "anime/history.tsv.gz", "twitter-ego/follows.tsv.gz")
    inputs = {name.split("/")[0]: SHARED / name for name in real if (SHARED / name).exists()}
    rows = []
    for name, path in {**inputs, "sparse 100,000": follows("sparse", 100_000)}.items():
        seconds = orograph("peaks", path, "--resamples", 20, "--no-report")[1]["seconds"]
        plain = seconds["nearest accounts"] + seconds["RNG"]
        times = {
            "nearest and RNG": f"{plain:.2f} s",
            "20 resamples": f"{seconds['resamples']:.2f} s",
        }
        rows.append({"input": name, **times, "ratio": f"{seconds['resamples'] / plain:.1f}"})
    print_table(rows)


if __name__ == "__main__":
    main(similar, resamples)
