import gzip
import random
import re
from collections import Counter

import pytest

from orograph.errors import InputError
from orograph.io.formats.read import read_table
from orograph.io.inputs.edges import clean_edges
from orograph.io.inputs.pairs import gather_pairs, read_input
from orograph.io.inputs.side_readers import read_labels, read_side_table
from orograph.journal import recording
from orograph.options.shared import TextOptions

PLAIN = TextOptions()
EVERY_FORM = """\
% Every way to write a line.
*Network harbours
*Vertices 6
1 "Piran" 0.1 0.2 0.5 ic "Light Blue"
2 Koper
4 "Novigrad &#269; "Cittanova" port"
3 "Šibenik"
5
*Arcs :1 "ferry"
1 2 2.5 c Blue
2 3 c Red
2: 3 1 -4 % Back again.
*EDGES :2 "road"
3 4 0
*arcslist :1
5 1 2
*Edgeslist :2
4
4 5
*Matrix :1
0 0 0 0 0 0
0 0 0 0 0 0
0 0 0 0 7 0
0 0 0 0 0 0
0 0 0 0 0 0
0 0 0 0 0 0.0
*Partition coast 1/2
*Vertices 6
1
1
2
2
0
0
*Vector depth
*Vertices 6
1.5
2
3
4
5
6
"""


def read(path, **options):
    return read_table(path, "network", TextOptions(**options))


def lines_of(table, *columns):
    return list(zip(*(table.data[c].to_pylist() for c in columns or table.columns), strict=True))


@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", " \r\r").encode("utf-16"),
        lambda text: gzip.compress(text.encode("cp1252")),
        lambda text: f"Harbours, 1910\n{text}\x1a".encode(),
    ],
)
def test_every_form(write, save):
    table = read(write("any.txt", save(EVERY_FORM)))
    assert lines_of(table) == [
        (1, 2, 2.5, True, "ferry"),
        (2, 3, 1, True, "ferry"),
        (3, 1, -4, True, "road"),
        (3, 4, 0, False, "road"),
        (5, 1, 1, True, "ferry"),
        (5, 2, 1, True, "ferry"),
        (4, 5, 1, False, "road"),
        (3, 5, 7, True, "ferry"),
    ]
    assert table.nodes.to_pydict() == {
        "id": [1, 2, 3, 4, 5, 6],
        "label": ["Piran", "Koper", "Šibenik", 'Novigrad č "Cittanova" port', None, None],
        "coast 1/2": [1, 1, 2, 2, 0, 0],
        "depth": [1.5, 2, 3, 4, 5, 6],
    }


def test_a_command_gets_isolated_vertices_labels_and_values(write):
    path = write("harbours.paj", EVERY_FORM)
    source = read_input(path, "edges", {"src": None, "dst": None}, PLAIN)
    ids = clean_edges(source).ids
    assert ids.to_pylist() == [1, 2, 3, 4, 5, 6]
    assert read_labels(None, source.table, PLAIN).labels(ids)[1].as_py() == "Koper"
    coast = read_side_table(f"{path}:coast 1/2", "value", PLAIN)
    assert coast.numbers(ids).tolist() == [1, 1, 2, 2, 0, 0]
    with pytest.raises(InputError, match="Name the value after a colon"):
        read_side_table(path, "value", PLAIN)


@pytest.mark.parametrize(
    ("content", "follows"),
    [
        ("*Vertices 4 2\n*Edges\n1 3\n4 2\n", [(1, 3), (2, 4)]),
        ("*Vertices 3 1\n*Matrix\n0 5\n", [(1, 3)]),
        ("*Vertices 3\n*Edges\n2 1\n*Arcs\n3 1\n", [(1, 2), (2, 1), (3, 1)]),
    ],
)
def test_networks_as_follows(write, content, follows):
    roles = {"follower": None, "account": None}
    pairs = gather_pairs(read_input(write("f.net", content), "follows", roles, PLAIN), *roles)
    left, right = pairs.left_ids.take(pairs.left), pairs.right_ids.take(pairs.right)
    assert list(zip(left.to_pylist(), right.to_pylist(), strict=True)) == follows


def test_a_project_with_several_networks(write):
    network = "*Network {}\n*Vertices 3\n*Arcs\n1 {}\n"
    path = write("two.paj", network.format("old", 2) + network.format("new", 3))
    with recording() as journal:
        assert lines_of(read(path), "dst") == [(2,)]
    assert "#2 'new'" in journal.warnings[0]
    assert lines_of(read(f"{path}#2"), "dst") == lines_of(read(f"{path}#NEW"), "dst") == [(3,)]
    with pytest.raises(InputError, match="no network 'third'"):
        read(f"{path}#third")


def test_large_integers_stay_apart(write):
    table = read(write("n.net", f"*Vertices 2\n*Arcs\n1 2 {2**60}\n2 1 {2**60 + 1}\n1 1 +3\n"))
    assert table.data["weight"].to_pylist() == [2**60, 2**60 + 1, 3]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("*Vertices 1000000000\n*Arcs\n1 2\n", 1, "declares 1,000,000,000 vertices"),
        ("*Vertices 9000000\n*Matrix\n1 2\n", 3, "9,000,000 by 9,000,000, and it has 2 cells"),
        ("*Vertices many\n", 1, "followed by 'many'"),
        ("*Vertices 2 3\n*Edges\n", 1, "total first"),
        ("% Top\n*Arcs\n1 2\n", 2, "needs a network's"),
        ("*Network a\n", 1, "has no *Vertices"),
        ("*Network a\n1 2\n", 2, "where *Vertices should"),
        ('*Vertices 2\n1 "a\n*Arcs\n', 2, "does not close"),
        ('*Vertices 2\n1 "a"\n1 "b"\n*Arcs\n', 3, "second time"),
        ('*Vertices 2\n3 "c"\n*Arcs\n', 2, "'3' is no vertex"),
        ("*Vertices 2\n*Arcs\n\n1 2\n0 1\n", 5, "'0' is no vertex"),
        ("*Vertices 2\n*Arcs\n1 b\n", 3, "'b' is no vertex"),
        ("*Vertices 2\n*Arcs\n1\n", 3, "is no line"),
        ("*Vertices 2\n*Arcs\n1 2 1,5\n", 3, "decimal point"),
        ("*Vertices 2\n*Arcs\n1 2 NaN\n", 3, "not a finite number"),
        ("*Vertices 2\n*Arcs\n1 2 1e999\n", 3, "not a finite number"),
        ("*Vertices 2\n*Arcs 1 2\n", 2, "Only a relation"),
        ("*Vertices 2\n*Arks\n1 2\n", 2, "no keyword"),
        ("*Vertices 2\n*Edgeslist\n1 2 3\n", 3, "'3' is no vertex"),
        ("*Vertices 2\n*Matrix\n0 1 1\n0\n", 3, "wrong length"),
        ("*Vertices 3 1\n*Edges\n1 2\n2 3\n", 4, "within one mode"),
        ("*Vertices 2\n*Arcs\n*Vertices 2\n", 3, "second *Vertices"),
        ("*Vertices 3\n1\n2\n", 3, "end after 2"),
        ("*Vertices 2\n1\n2\n3\n", 4, "more than the 2 values"),
    ],
)
def test_a_malformed_file_gets_its_line_and_the_cause(write, content, line, cause):
    with pytest.raises(InputError, match=f"line {line}: .*{re.escape(cause)}"):
        read(write("bad.net", content))


def test_a_vector_is_no_network(write):
    with pytest.raises(InputError, match="no lines"):
        read_input(write("v.vec", "*Vertices 1\n7\n"), "edges", {"src": None, "dst": None}, PLAIN)


def mutated(content, rng):
    scraps = [*(bytes([b]) for b in b'*"%:\n\r -.09e\0\xff['), b"*Vertices 3\n", b"*Matrix\n"]
    scraps += [b"*Arcslist\n", b"*Vector\n", b"*Cluster\n", b"9" * 40, b"&#55296;", b"1:\n"]
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(content) + 1)
        after = rng.choice([place, place + 1, place + rng.randrange(30), len(content)])
        content = content[:place] + rng.choice([b"", *scraps]) + content[after:]
    return content


@pytest.mark.parametrize("trials", [400, pytest.param(6000, marks=pytest.mark.slow)])
def test_fuzzing_gives_results_or_clear_errors(write, trials):
    rng, outcomes = random.Random(trials), Counter()
    seeds = [EVERY_FORM, "*Vertices 3\n1\n2.5\n3\n", "*Vertices 5 2\n*Matrix\n1 0 2\n0 3 0\n"]
    for _ in range(trials):
        content = mutated(rng.choice(seeds).encode(), rng)
        try:
            table = read(write("fuzz.paj", content))
        except InputError as error:
            outcomes["line" if re.search(r"paj, line \d+: ", error.message) else error.message] += 1
            continue
        outcomes["read"] += 1
        if table.nodes is not None:
            table.nodes.validate(full=True)
            assert {end for line in lines_of(table, "src", "dst") for end in line} <= set(
                range(1, table.nodes.num_rows + 1)
            )
    assert min(outcomes.pop("read"), outcomes.pop("line")) > trials // 20
    assert all("is empty" in message for message in outcomes)


@pytest.mark.parametrize(
    ("file", "vertices", "lines", "first", "last"),
    [
        ("Bales.mat", 20, 84, "A", "T"),
        ("Davis.paj", 32, 89, "Evelyn", "E14"),
        ("ERDOS971.NET", 472, 1314, "Abbott, Harvey L.", "Ziv, Abraham"),
        ("GraphList.net", 12, 23, "a", "l"),
        ("GraphMat.net", 12, 26, "a", "l"),
        ("GraphSet.net", 12, 23, "a", "l"),
        ("PHD.NET", 1882, 1740, "Stal Aanderaa", "---"),
        ("ProjInst.net.gz", 4371, 7030, "IST-2001-34406", "ZOZ "),
        ("divorce.net", 59, 225, "Alabama", "separate"),
        ("eatRS.net.gz", 23219, 325624, "", "ZULU"),
        ("geom.net", 7343, 11898, "S. Kambhampati", "J. Wilson"),
        ("revije.paj", 124, 12068, "Delo", "Moj otrok"),
        ("vape.paj", 160, 298, "m1", "u160"),
    ],
)
def test_public_networks(data, file, vertices, lines, first, last):
    table = read(data / "pajek" / file, encoding="cp1250")
    labels = table.nodes["label"].to_pylist()
    assert (len(labels), table.count(), labels[0], labels[-1]) == (vertices, lines, first, last)
    text = (data / "pajek" / file).read_bytes()
    text = gzip.decompress(text) if file.endswith(".gz") else text
    assert labels == re.findall(r'(?m)^ *\d+ +"(.*)"', text.decode("cp1250", "replace"))


def test_public_vectors_and_partitions(data):
    def values(file, column="value"):
        return (
            read_side_table((data / "pajek" / file, column), "x", PLAIN).table.data["x"].to_pylist()
        )

    assert values("KnokSec.clu") == [1, 2, 1, 3, 1, 2, 3, 2, 1, 2]
    assert (len(rates := values("KnokRat.vec")), rates[0], rates[-1]) == (10, 5.8, 3.5)
    assert (len(years := values("PHDYEAR.CLU")), years[0]) == (1882, 1967)
    assert values("Davis.paj", "Manual 3/3")[-1] == 6
    assert set(values("revije.paj", "vrste_revij")) == set(range(1, 15))
    assert read(data / "pajek/vape.paj").nodes.column_names[2:] == ["gender", "vape", "vape_2"]


def test_set_list_and_matrix_agree(data):
    sets, lists, matrix = (read(data / f"pajek/Graph{f}.net") for f in ("Set", "List", "Mat"))
    assert sets.nodes == lists.nodes == matrix.nodes
    assert sorted(lines_of(sets)) == sorted(lines_of(lists))
    # A matrix has only arcs, and adds up parallel ones.
    arcs = Counter(lines_of(sets, "src", "dst"))
    arcs.update((dst, src) for src, dst, _, directed in lines_of(sets) if not directed)
    assert arcs == {(src, dst): weight for src, dst, weight, _ in lines_of(matrix)}
