"""The layout of lattices."""

import itertools
from xml.etree import ElementTree

from giati.drawing.graphs import DrawnArc, draw_graph
from giati.drawing.markup import text_width

SVG = "{http://www.w3.org/2000/svg}"
# There are parallel arcs, an arc over a node, a loop and an arc that leads back.
ARCS = [
    DrawnArc(0, 1, "first"),
    DrawnArc(0, 1, "second"),
    DrawnArc(1, 2, "on"),
    DrawnArc(0, 2, "over"),
    DrawnArc(2, 2, "loop"),
    DrawnArc(2, 0, "back"),
]


def drawing():
    return ElementTree.fromstring(draw_graph("A graph", {0: 0, 1: 1, 2: 2}, ARCS, start=0, finals={2}))


def test_no_label_covers_another():
    labels = list(drawing().iter(f"{SVG}text"))
    assert len(labels) == len(ARCS) + 3
    for first, second in itertools.combinations(labels, 2):
        if first.get("y") == second.get("y"):
            distance = abs(float(first.get("x")) - float(second.get("x")))
            assert distance >= (text_width(first.text) + text_width(second.text)) / 2


def test_only_a_final_node_has_two_rings():
    nodes = [group for group in drawing().iter(f"{SVG}g") if group.find(f"{SVG}circle") is not None]
    rings = {node.findtext(f"{SVG}text"): len(node.findall(f"{SVG}circle")) for node in nodes}
    assert rings == {"0": 1, "1": 1, "2": 2}
