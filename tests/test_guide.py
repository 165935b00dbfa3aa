"""The guide's commands run in order, and print what it shows. So does the README's example."""

from pathlib import Path

import pytest

from tests.manual import run_examples
from tests.processes import ROOT

GUIDE = (ROOT / "docs/guide.md").read_text("utf-8")


@pytest.fixture(autouse=True)
def samples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("notebooks").symlink_to(ROOT / "notebooks")
    # As in a reader's new process, whatever session other tests have left.
    monkeypatch.setattr("orograph.runs.choose_engine.has_session", lambda: False)


def test_the_guide_prints_what_it_shows():
    assert run_examples(GUIDE)
    assert '"Teapots",1,90,3,' in Path("sheets/leaders.csv").read_text("utf-8")


def test_the_guide_is_short():
    assert len(GUIDE.split()) < 4000


def test_the_readme_prints_what_it_shows(data):
    for name in ("user_artists.dat", "artists.dat"):
        Path(name).symlink_to(data / "lastfm" / name)
    example = (ROOT / "README.md").read_text("utf-8").split("## An example")[1]
    assert run_examples(example) == 2
