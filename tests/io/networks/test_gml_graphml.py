import re

import networkx as nx
import pytest

from orograph.errors import InputError
from orograph.io.formats.read import read_table
from orograph.io.inputs.side_readers import read_side_table
from orograph.options.shared import TextOptions

PLAIN = TextOptions()
NAMES = ["007", 'Zoë "Z" <&>', "a ] b # c", "alone"]
XML = '<graphml><key id="w" attr.name="weight" attr.type="int"/>\n<graph>\n{}</graph></graphml>'


def read(path):
    return read_table(path, "network", PLAIN)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("save", [nx.write_gml, nx.write_graphml])
def test_what_networkx_writes(tmp_path, kind, save):
    graph = kind()
    graph.add_nodes_from((name, {"depth": k / 2}) for k, name in enumerate(NAMES))
    graph.add_edge(NAMES[0], NAMES[1], weight=2, road="A1")
    graph.add_edge(NAMES[1], NAMES[2], weight=-0.5)
    save(graph, tmp_path / "network")
    table = read(tmp_path / "network")
    name = {node["id"]: node.get("label", node["id"]) for node in table.nodes.to_pylist()}
    assert list(name.values()) == NAMES
    assert table.nodes["depth"].to_pylist() == [0, 0.5, 1, 1.5]
    assert [
        (name[line["src"]], name[line["dst"]], line["weight"], line["directed"], line["road"])
        for line in table.data.to_pylist()
    ] == [
        (*NAMES[:2], 2, graph.is_directed(), "A1"),
        (*NAMES[1:3], -0.5, graph.is_directed(), None),
    ]


def test_two_modes_run_from_the_first_to_the_second(write):
    nodes = "node [ id 1 bipartite 1 ] node [ id 2 bipartite 0 ]"
    table = read(write("g.gml", f"graph [ {nodes} edge [ source 1 target 2 value 3 ] ]"))
    assert table.details["two_mode"]
    assert table.data.select(["src", "dst", "weight"]).to_pylist() == [
        {"src": 2, "dst": 1, "weight": 3}
    ]


def test_graphml_defaults_drawn_labels_and_declared_encoding(write):
    content = """<?xml version="1.0" encoding="windows-1251"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y">
        <key id="w" for="edge" attr.name="Weight" attr.type="double"><default>2.5</default></key>
        <key id="g" for="node" yfiles.type="nodegraphics"/>
        <graph edgedefault="undirected"><edge source="1" target="2" directed="true"/>
        <node id="1"><data key="g"><y:Shape><y:NodeLabel>Волга<y:Model/></y:NodeLabel></y:Shape></data>
        </node><node id="2"/></graph></graphml>"""
    table = read(write("g.xml", content.encode("cp1251")))
    assert table.data.to_pylist() == [{"src": 1, "dst": 2, "weight": 2.5, "directed": True}]
    assert table.nodes.to_pydict() == {"id": [1, 2], "label": ["Волга", None]}


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("g.gml", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", 3, "declared on line 2"),
        ("g.gml", "graph [\nedge [ source 1 target 2 ] ]", 2, "no node has that id"),
        ("g.gml", "graph [\nnode [ label 1 ] ]", 2, "has no id"),
        ("g.gml", "graph [\nnode [ id ] ]", 2, "has no value"),
        ("g.gml", 'graph [\nnode [ id 1 label "a ] ]', 2, "does not close"),
        ("g.gml", "graph [\nnode [ id 1", 2, "never closed"),
        ("g.gml", "graph [ ]\n]", 2, "closes nothing"),
        ("g.gml", "graph [ ]\ngraph [ ]", 2, "second graph"),
        ("g.gml", "1,2\n", 1, "where a key should"),
        ("g.graphml", XML.format("<node/>"), 3, "has no id"),
        ("g.graphml", XML.format('<node id="a">'), 3, "XML is broken"),
        (
            "g.graphml",
            XML.format('<node id="a"><data key="w">x</data></node>'),
            3,
            "declared as int",
        ),
        ("g.graphml", XML.format('<node id="a"><data key="v"/></node>'), 3, "no <key>"),
        ("g.graphml", XML.format("<hyperedge/>"), 3, "hyperedges"),
        ("g.graphml", '<!DOCTYPE graphml [<!ENTITY a "b">]>' + XML, 1, "XML entity"),
    ],
)
def test_a_malformed_file_gets_its_line_and_the_cause(write, name, content, line, cause):
    with pytest.raises(InputError, match=f"line {line}: .*{re.escape(cause)}"):
        read(write(name, content))


@pytest.mark.parametrize(
    ("name", "nodes", "classes"),
    [("karate", 34, 2), ("dolphins", 62, 2), ("polbooks", 105, 3), ("football", 115, 12)],
)
def test_public_networks_with_their_classes(data, name, nodes, classes):
    path = data / "communities" / f"{name}.gml"
    table = read(path)
    assert table.count() == len(re.findall(r"\bsource \d", path.read_text()))
    truth = read_side_table(f"{path}:gt", "truth", PLAIN).labels(table.nodes["id"].combine_chunks())
    assert (len(truth), len(truth.unique())) == (nodes, classes)
