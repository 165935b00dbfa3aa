"""Every limit against an input that is far past it. Each must refuse within the caps.

Then what else must not go wrong: full disks, signals, huge numbers and a hub's walks.
"""

import contextlib
import gzip
import signal
import subprocess
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from orograph.methods.noderank.kernels.walks import walks_from
from orograph.methods.noderank.neighbours import neighbours_of
from tests.benchmarks.harness import Caps, follows, main, measure, orograph, print_table
from tests.benchmarks.peaks import warm_up
from tests.processes import activated, run, wait_for

CAPS = Caps(seconds=120, gigabytes=4)
TIGHT_CAPS = Caps(seconds=120, gigabytes=1)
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


def near_twins(path):
    """Each account has one common follower and one of its own, so no pair has a witness."""
    account = np.arange(100_000)
    table(follower=np.r_[0 * account, 1 + account], account=np.r_[account, account])(path)


twins = table(follower=0, account=np.arange(200_000))
bot = table(follower=0, account=MANY)
chain = table(src=MANY, dst=MANY + 1, distance=1.0)
log = table(actor=MANY, informer=MANY + 1, time=MANY)

# The input; what writes it; the command, with @ for the file; and what its message must name.
CASES = [
    ("A follower of a million twins", bot, "peaks @ --twins pairs", "--max-pairs"),
    ("The same", bot, "project @ --plan shuffle", "--max-pairs"),
    ("The same", bot, "peaks @ --max-memory 100m", "--min-followers"),
    ("200,000 twins", twins, "peaks @ --twins pairs", "--twins classes"),
    ("The same", twins, "similar @ --top 100000", "--top"),
    ("100,000 near-twins", near_twins, "peaks @ --max-memory 200m", "--max-memory"),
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
            caps = TIGHT_CAPS if write is near_twins else CAPS
            found = measure("orograph", *words, "--out", f"{scratch}/out", status=2, caps=caps)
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


def _files(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def disks():
    """A limit on the size of a file stands in for a full disk."""
    with tempfile.TemporaryDirectory() as scratch:
        old, new, files = (Path(scratch, name) for name in ("old", "new", "files"))
        orograph("peaks", follows("sparse", 30_000), "--min-followers", 3, keep=old)
        orograph("peaks", follows("sparse", 30_000), keep=new)
        measure("orograph", "export", old, "--out", files)
        full, before = ("prlimit", "--fsize=1000000", "orograph"), _files(Path(scratch))
        below_a_file = "--out", old / "run.json/run"
        found = {
            "`export --overwrite` on a full disk": measure(
                *full, "export", new, "--out", files, "--overwrite", status=2
            ),
            "`report` on a full disk": measure(*full, "report", new, status=2),
            "An `--out` that cannot be written": measure(
                "orograph", "peaks", follows("sparse", 30_000), *below_a_file, status=2
            ),
        }
        assert _files(Path(scratch)) == before
    assert "to compare" not in found["An `--out` that cannot be written"].output
    print_table([{"case": name, "says": _error(run)} for name, run in found.items()])


def _error(measured):
    return measured.output.partition("error: ")[2].strip()


def _has_an_array(scratch):
    """A running command renames and removes its files, so one may go before its size is read."""
    with contextlib.suppress(FileNotFoundError):
        return any(file.stat().st_size > 100_000 for file in scratch.rglob("*"))


def signals():
    """SIGTERM leaves nothing in --scratch. SIGKILL does, and the next run clears it."""
    with tempfile.TemporaryDirectory() as folder:
        scratch, rows = Path(folder, "scratch"), []
        command = "peaks", follows("sparse", 30_000), "--scratch", scratch
        for ending, status in ((signal.SIGTERM, 143), (signal.SIGKILL, -9)):
            words = ["orograph", *command, "--engine", "spark", "--out", f"{folder}/run"]
            with subprocess.Popen(words, env=activated(), stderr=subprocess.DEVNULL) as process:
                wait_for(lambda: _has_an_array(scratch), "the index")
                process.send_signal(ending)
            assert process.returncode == status, (ending, process.returncode)
            rows.append({"after": ending.name, "files left": len(_files(scratch))})
        orograph(*command)
        rows.append({"after": "the next run", "files left": len(_files(scratch))})
    assert [bool(row["files left"]) for row in rows] == [False, True, False], rows
    print_table(rows)


def huge_heights():
    with tempfile.TemporaryDirectory() as scratch:
        path, heights = follows("sparse", 30_000), Path(scratch, "heights.parquet")
        ids = pd.read_parquet(path).iloc[:, 1].unique()
        table(id=ids, height=np.linspace(1e307, 1.7e308, len(ids)))(heights)
        words = "peaks", path, "--heights", heights, "--resamples", 3, "--out", f"{scratch}/run"
        done = run("orograph", *words)
        assert done.returncode in (0, 2), done.stderr
        if done.returncode == 0:
            numbers = pd.read_parquet(f"{scratch}/run/peaks").select_dtypes("float")
            assert not np.isinf(numbers).any(axis=None)
    print("Heights near 1e308:", "refused" if done.returncode else "all finite", end=".\n\n")


def _step_seconds(leaves, p, q):
    """Of 16,000 walks on a star, however large: the least of three, as the first loads the kernel."""
    ends = np.arange(1, leaves + 1, dtype=np.int32)
    star, starts = neighbours_of(leaves + 1, 0 * ends, ends), np.resize(ends, 16_000)
    walk = partial(walks_from, star, starts, 20, p, q, np.random.default_rng(0))
    return min(timeit.repeat(walk, timer=time.process_time, repeat=3, number=1)) / (16_000 * 19)


def walks_on_a_star():
    """node2vec's time is linear for any p and q if a step does not slow down as the star grows."""
    rows = []
    for p, q in ((1.0, 1.0), (0.25, 4.0), (4.0, 0.25), (1e-6, 1e6), (1e6, 1e6), (1e6, 1e-6)):
        # Both fit the processor's cache, whose misses would slow down even a plain walk.
        seconds = {leaves: _step_seconds(leaves, p, q) for leaves in (1_000, 8_000)}
        assert seconds[8_000] < 2.5 * seconds[1_000], (p, q, seconds)  # A scan would make it 8.
        steps = {f"a step, {n:,} leaves": f"{each * 1e9:.0f} ns" for n, each in seconds.items()}
        rows.append({"p": p, "q": q, **steps})
    print_table(rows)


if __name__ == "__main__":
    main(refusals, disks, signals, huge_heights, walks_on_a_star)
