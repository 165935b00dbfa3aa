"""The store of rows and the search, from Python to the browser."""

import json
import random
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
from playwright.sync_api import expect

from orograph.report import search
from orograph.report.store import CHUNK_ROWS

pytestmark = pytest.mark.slow

CASES = json.loads(Path(__file__).with_name("search_cases.json").read_text("utf-8"))
WORDS = 'async (text) => (await import("orograph/matching.js")).wordsOf(text)'
FIND = """typed => Promise.all(typed.map(async (text) => {
  const { page } = await import("orograph/page.js"), { Match } = await import("orograph/matching.js");
  const { matches, near } = await page.search.find(text, 5);
  const best = matches.filter(({ match }) => match === matches[0].match && match <= Match.SAME_WORDS);
  return [best, [...matches, ...near]].map((found) => found.map(({ row }) => row));
}))"""


def test_every_kind_of_column_comes_back(page_of):
    rows, dice = CHUNK_ROWS + 3, np.random.default_rng(0)
    columns = {
        "name": [f"Zoë {row} 🎸" if row % 5 else None for row in range(rows)],
        "byte": dice.integers(0, 256, rows),
        "signed": pa.array(dice.integers(-128, 128, rows), mask=dice.random(rows) < 0.1),
        "wide": dice.integers(-(2**51), 2**51, rows),
        "flag": dice.random(rows) < 0.5,
        "empty": pa.nulls(rows, pa.int32()),
        "single": dice.random(rows, np.float32),
        "double": pa.array(dice.normal(size=rows) * 1e300, mask=dice.random(rows) < 0.1),
        "repeating": dice.integers(0, 9, rows) / 7,
        "list": [list(range(row, row + row % 4)) for row in range(rows)],
    }
    page = page_of(columns | {"huge": np.full(rows, 2**63 - 1), "odd": ["a\nb\u202e"] * rows})
    read = page.evaluate(
        """async (columns) => JSON.stringify(await Promise.all(columns.map(async (column) => {
          const { page } = await import("orograph/page.js");
          const store = page.store("nodes");
          const read = { text: "texts", list: "lists" }[store.forms.get(column).kind];
          const whole = await store[read ?? "numbers"](column);
          const plain = (value) => (value === "" ? null : value?.buffer ? [...value] : value);
          const cell = plain(await store.cell(column, store.length - 1));
          return [cell, Array.from({ length: store.length }, (_, row) => plain(whole.at(row)))];
        })))""",
        [*columns, "huge", "odd"],
    )
    wanted = [*pa.table(columns).to_pydict().values(), [str(2**63 - 1)] * rows, ["a�b�"] * rows]
    assert json.loads(read) == [[column[-1], column] for column in wanted]


def test_the_shared_cases(page_of):
    names = CASES["names"]
    page = page_of({"name": names})
    for text, words in CASES["words"]:
        assert page.evaluate(WORDS, text) == words
    for side, kind in enumerate(("matches", "suggestions")):
        found = page.evaluate(FIND, [typed for typed, _ in CASES[kind]])
        for (typed, wanted), rows in zip(CASES[kind], found, strict=True):
            named = [names[row] for row in rows[side]]
            assert named == wanted, typed


def test_the_index_finds_what_the_rule_does(page_of):
    dice = random.Random(0)
    syllables = ["ka", "Ro", "mé", "tu", "sø", "ли", "на", "7", "-", " ", "x'"]
    names = ["".join(dice.choices(syllables, k=dice.randint(3, 7))) for _ in range(CHUNK_ROWS + 99)]
    typed = [
        change(name)
        for name in names[-3:]
        for change in (str, str.upper, lambda n: n[:-1], lambda n: " ".join(search.words(n)[::-1]))
    ]
    for text, (best, parts) in zip(
        typed, page_of({"name": names}).evaluate(FIND, typed), strict=True
    ):
        assert best == search.matches(text, names)[:5], text
        if parts:
            kinds = ((search.match(text, name), row) for row, name in enumerate(names))
            wanted = [row for _, row in sorted(one for one in kinds if one[0] is not None)][:5]
            assert parts[: len(wanted)] == wanted, text


def test_a_page_says_what_it_lacks(page_of):
    page = page_of({"name": ["Metallica", "Muse"]}, noun="bands", lacks=9000)
    expect(page.locator(".count")).to_contain_text("This page lacks 9,000 more")
    page.fill("#search", "mues")
    expect(page.locator("search li")).to_have_text(
        [
            "Not found. This page lacks 9,000 bands; orograph explain knows them all.",
            "Near spellings:",
            "MuseMuse.",
        ]
    )
