"""First runs: from source, from the wheel, and `make demo` in a fresh clone.

With `--release CHECKOUT`, each is set against that earlier checkout, which must have its `.venv`.
"""

import argparse
import re
import resource
import statistics
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.harness import SHARED, main, measure, print_table
from tests.packaging.building import build_wheel_with_kernels, environment, must
from tests.processes import ROOT

CHECKOUTS = {"this checkout": ROOT}
LASTFM = "@lastfm/user_artists.dat"
ON_SHARED_DATA = [
    f"peaks {LASTFM} --labels @lastfm/artists.dat --map --resamples 2",
    "peaks @wiki-vote/Wiki-Vote.txt.gz --mountain-graph --largest-component",
    "peaks @web-notredame/links.tsv.gz",
    f"similar {LASTFM}",
    f"project {LASTFM}",
    "similar @retail/invoices.parquet --follower CustomerID --account StockCode --where Quantity>0 "
    "--label-column Description --measure confidence",
    "timeline @askubuntu/tags.parquet --follower question --account tag --every year --map",
    "peaks @github/edges.parquet --edges --map --map-size 30000",
    f"study landscape {LASTFM} --repeats 1 --min-followers 20",
    "rng @communities/football.gml",
    "peaks @communities/football.gml --edges",
    "islands @wiki-vote/Wiki-Vote.txt.gz --weight-by triangles",
    "islands @pajek/eatRS.net.gz --weight-by transitive --max-size 30",
    "islands @pajek/geom.net --max-size 50",
    "islands @pajek/ProjInst.net.gz --weight-by rings4 --simple",
    "communities @communities/football.gml",
    "communities @communities/lastfm-asia/edges.csv.gz",
    "noderank @higgs/higgs-activity_time.txt.gz --walks 1 --walk-length 5",
    "pag @acl/authorship.csv.gz --infer-groups fc",
    f"peaks {LASTFM} --engine spark --map --resamples 2",
    f"peaks {LASTFM} --engine spark --plan shuffle --min-followers 5",
    f"similar {LASTFM} --engine spark",
    "timeline @askubuntu/tags.parquet --follower question --account tag --every year --engine spark",
    "islands @wiki-vote/Wiki-Vote.txt.gz --weight-by triangles --engine spark",
    "communities @communities/lastfm-asia/edges.csv.gz --engine spark",
]


def _words(line):
    return [SHARED / word[1:] if word[0] == "@" else word for word in line.split()]


def _timed(*command, env):
    """Return the seconds that a command takes: by the clock, and of all its processes' cores."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    seconds = measure(*command, env=env).seconds
    return seconds, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def _fresh_container(folder):
    """Return the variables of a user with an empty home, and so with nothing compiled or downloaded."""
    places = {
        name: Path(folder, "container", name) for name in ("HOME", "XDG_CACHE_HOME", "TMPDIR")
    }
    for place in places.values():
        place.mkdir(parents=True)
    return {name: str(place) for name, place in places.items()} | {"NUMBA_CACHE_DIR": ""}


def _command(program, line, folder):
    return program, *_words(line), "--out", Path(tempfile.mkdtemp(dir=folder), "run")


def _print_times(times):
    """Each is set against the last."""
    last = list(times.values())[-1][0]
    print_table(
        [
            {
                "": name,
                "s": f"{wall:.1f}",
                "processor s": f"{busy:.1f}",
                "ratio": f"{wall / last:.2f}",
            }
            for name, (wall, busy) in times.items()
        ]
    )


def first_run():
    times = {}
    for name, checkout in CHECKOUTS.items():
        with tempfile.TemporaryDirectory() as folder:
            command = _command(checkout / ".venv/bin/orograph", f"peaks {LASTFM}", folder)
            times[f"Last.fm from source, {name}"] = _timed(*command, env=_fresh_container(folder))
    _print_times(times)


def wheel():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        built = build_wheel_with_kernels(folder)
        print(f"The wheel has {built.stat().st_size / 1e6:.1f} MB.\n")
        # As pip does by itself.
        wanted = f"orograph[all] @ {built.as_uri()}", "--compile-bytecode"
        program = environment(folder / "env", *wanted) / "orograph"
        first, again = [], []
        for number in range(3):
            env = _fresh_container(folder / str(number))
            for times in (first, again):
                times.append(_timed(*_command(program, f"peaks {LASTFM}", folder), env=env))
        median = statistics.median_low
        _print_times({"Last.fm from the wheel, first run": median(first), "again": median(again)})

        compiled = {}
        for number, line in enumerate(ON_SHARED_DATA):
            home = folder / f"command-{number}"
            measure(*_command(program, line, folder), env=_fresh_container(home))
            if kernels := [file.name for file in home.glob("**/*-cpython-*/*")]:
                compiled[line] = kernels
    assert not compiled, compiled
    print(
        f"None of {len(ON_SHARED_DATA)} commands on the shared data compiled, nor did a worker.\n"
    )


def demo():
    times = {}
    for name, checkout in CHECKOUTS.items():
        with tempfile.TemporaryDirectory() as folder:
            must("git", "clone", "--quiet", checkout, f"{folder}/clone")
            # The home stays, since it may say where packages come from.
            env = {key: value for key, value in _fresh_container(folder).items() if key != "HOME"}
            python = f"PYTHON={Path(sys.executable).resolve()}"
            make = "make", "--directory", f"{folder}/clone", "demo", python
            times[f"`make demo`, {name}"] = _timed(*make, env=env)
    _print_times(times)


def compile_all():
    with tempfile.TemporaryDirectory() as folder:
        run = measure("orograph", "compile", env=_fresh_container(folder))
    print(f"`orograph compile` took {run.seconds:.0f} s. Every ten seconds, it said:")
    print(*re.findall(r"compile: (.* left)", run.output), sep="\n", end="\n\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--release", type=Path)
    given, sys.argv[1:] = parser.parse_known_args()
    if given.release:
        CHECKOUTS["the release"] = given.release.resolve()
    main(first_run, wheel, demo, compile_all)
