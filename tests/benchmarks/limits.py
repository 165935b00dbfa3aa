"""Every limit against an input that is far past it. Each must refuse within the caps."""

import gzip
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.harness import Caps, main, measure, print_table
from tests.benchmarks.peaks import warm_up

CAPS = Caps(seconds=120, gigabytes=4)
MANY = np.arange(1_000_000)


def table(**columns):
    return lambda path: pd.DataFrame(columns).to_parquet(path)


def text(content):
    return lambda path: path.write_text(content)


def foothills(path):
    """One col between 20,000 peaks of different heights, as a graph with its heights beside it."""
    peak = np.arange(1, 20_001)
    table(src=0, dst=peak, distance=1.0)(path)
    table(id=np.r_[0, peak], height=np.r_[0, peak])(path.with_suffix(".heights"))


def clique(path):
    src, dst = np.triu_indices(3500, 1)
    table(src=src, dst=dst)(path)


def ladder(path):
    """Each rung doubles the paths."""
    src = np.repeat(MANY, 2)
    table(src=src, dst=src // 2 * 2 + 2 + np.tile([0, 1], len(MANY)))(path)


def long_pajek(path):
    path.write_bytes(
        gzip.compress(b"*Vertices 2\n*Arcs\n") + gzip.compress(b"1 2\n" * 2**22) * 1000
    )


def long_utf16(path):
    with path.open("wb") as file:
        file.write(("follower,account\n" + "1,2\n" * 200_000).encode("utf-16"))
        file.truncate(2**31)


def long_vectors(path):
    table(actor=[1, 2], informer=[2, 3], time=[0, 86_400])(path)
    text("1000000000 64\n1" + " 0.5" * 64)(path.with_suffix(".emb"))


def long_run(path):
    table(follower=0, account=np.arange(3000))(path.with_suffix(".parquet"))
    measure("orograph", "project", path.with_suffix(".parquet"), "--out", path)


bot = table(follower=0, account=MANY)
chain = table(src=MANY, dst=MANY + 1, distance=1.0)
log = table(actor=MANY, informer=MANY + 1, time=MANY)

# The input; what writes it; the command, with @ for the file; and what its message must name.
CASES = [
    ("A follower of a million twins", bot, "peaks @ --twins pairs", "--max-pairs"),
    ("The same", bot, "project @ --plan shuffle", "--max-pairs"),
    ("The same", bot, "peaks @ --max-memory 100m", "--min-followers"),
    (
        "20,000 peaks around one col",
        foothills,
        "peaks @ --edges --heights @.heights --mountain-graph",
        "--max-triples",
    ),
    ("A million edges", chain, "rng @ --plan broadcast --max-memory 50m", "--plan shuffle"),
    ("The same", chain, "peaks @ --edges --max-memory 50m", "--metric rng"),
    ("The same", chain, "islands @ --keep-lines 0 --max-memory 50m", "vertices"),
    ("The same", chain, "communities @ --sample 30000", "Lower --sample"),
    ("A clique of 3,500", clique, "islands @ --weight-by rings4", "--max-pairs"),
    ("A ladder of 500,000 rungs", ladder, "islands @ --weight-by spc", "paths exactly"),
    (
        "A million actions",
        log,
        "noderank @ --engine driver --max-memory 50m",
        "--engine graphframes",
    ),
    ("The same", log, "noderank @ --dimensions 10000", "Training node2vec"),
    ("The same", log, "noderank @ --slot 0.0001s", "raise --slot"),
    (
        "A million kinds of action",
        table(actor=MANY, informer=MANY + 1, time=MANY, action=MANY.astype(str)),
        "noderank @",
        "over 200 values",
    ),
    ("A billion vectors, announced", long_vectors, "noderank @ --embeddings @.emb", "The vectors"),
    ("An author of a million papers", bot, "pag @ --infer-groups fc", "--max-pairs"),
    ("The same", bot, "pag @ --infer-groups de", "--max-pairs"),
    ("A run with 4.5 million edges", long_run, "export @ --max-memory 1g", "--only"),
    (
        "A billion vertices, declared",
        text("*Vertices 1000000000\n*Arcs\n1 2\n"),
        "islands @",
        "too short",
    ),
    ("17 GB of Pajek, gzipped", long_pajek, "islands @", "more than this driver can parse"),
    ("2 GB of UTF-16", long_utf16, "peaks @", "below 2 GB"),
    ("A line of 50 MB", text("x" * 50_000_000), "peaks @ --engine spark", "no whole row"),
]


def refusals():
    warm_up()
    rows = []
    for name, write, command, named in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            write(path := Path(scratch, "input"))
            words = [word.replace("@", str(path)) for word in command.split()]
            found = measure("orograph", *words, "--out", f"{scratch}/out", status=2, caps=CAPS)
        assert named in found.output.partition("error:")[2], found.output
        assert "Traceback" not in found.output, found.output
        rows.append(
            {
                "input": name,
                "command": f"`{command.replace(' @', '', 1).replace('@', 'FILE')}`",
                "refused after": f"{found.seconds:.0f} s",
                "memory": f"{found.gigabytes:.1f} GB",
            }
        )
    print_table(rows)


if __name__ == "__main__":
    main(refusals)
