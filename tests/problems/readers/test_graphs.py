import pytest

from ratebench.problems.errors import InputError
from ratebench.problems.readers import read_graph, read_matrix

WEIGHTED = [[0, 2, 0], [2, 0, -1], [0, -1, 0]]
PATH = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("3 2 \n1 2 2\n2 3 -1\n", WEIGHTED),
        ("3 2\n0 1 2\n1 2 -1\n", WEIGHTED),
        ("3 2\n1 2 2\n2 1 2\n2 3 -1\n3 2 -1\n", WEIGHTED),
        ("# edges\n1 2 2\n2 3 -1", WEIGHTED),
        ("0\t1\t2.0\n2\t1\t-1\n1\t1\t9\n", WEIGHTED),
        ("source,target,weight\n1,2,2\n2,3,-1\n", WEIGHTED),
        (",source,target,weight\n0,1,2,2\n1,2,3,-1\n", WEIGHTED),
        ("0 1 {'weight': 2}\n1 2 {'weight': -1}\n", WEIGHTED),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 2\n3 2 -1\n1 1 5\n", WEIGHTED),
        ("Roads\nWeight;Target;Source;Note\n2,0;1;2;new\n-1;2;3;old\n", WEIGHTED),
        ("from,to\nann,bob\nbob,cy\n", PATH),
        ("1 2\n2 3\n", PATH),
        ("0 1\n1 0\n1 2\n2 1\n", PATH),
        ("0 1 {}\n1 2 {}\n", PATH),
        ("ann bob\nbob cy\n", PATH),
        ("3 3\n1 2\n2 3\n1 3\n", [[0, 1, 1], [1, 0, 1], [1, 1, 0]]),
        ("3 1\n1 2 5\n", [[0, 5, 0], [5, 0, 0], [0, 0, 0]]),
        ("1 3 5\n", [[0, 0, 5], [0, 0, 0], [5, 0, 0]]),
        ("2 0\n", [[0, 0], [0, 0]]),
    ],
)
def test_forms(write, content, expected):
    assert read_graph(write(content)).weights.toarray().tolist() == expected


def test_choices_are_recorded(write):
    assert read_graph(write("0 1\n1 0\n1 1\n")).notes == {
        "format": "edgelist",
        "first_vertex": 0,
        "self_loops_dropped": 1,
        "repeated_edges_counted_once": 1,
    }


def test_format_settles_a_doubtful_first_line(write, refused):
    content = "3 2\n1 2\n1 3\n"
    refused(read_graph, content, 1, "`format: gset`")
    assert read_graph(write(content), format="gset").weights.nnz == 4
    assert read_graph(write(content), format="edgelist").weights.nnz == 6


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("3 3\n1 2 1\n2 3 1\n", 1, "claims 3 edges, but 2 follow"),
        ("4 6\n1 2\n2 3\n", 1, "may be an edge"),
        ("3 2\n1 2 1\n2 4 1\n", 3, "vertex 4"),
        ("1 2 1\n2 1 3\n", 2, "two weights"),
        ("1 2 1\n2 3\n", 2, "not an edge"),
        ("source,target,weight\n1,2,\n", 2, "no value"),
        ("weight a b\n1 2 3\n", 1, "not last"),
        ("1 2 nan\n", 1, "finite"),
        ("1 2\n2 x\n", 2, "whole number"),
        ("0.5 2 1\n", 1, "whole number"),
        ("99999999999 1\n1 2 1\n", 1, "--limit dimension"),
        ("1 99999999999 1\n", 1, "--limit dimension"),
        ("%%MatrixMarket matrix array real general\n1 2\n1\n1\n", None, "square"),
        ("", None, "no edge"),
    ],
)
def test_refusals(refused, content, line, words):
    refused(read_graph, content, line, words)


@pytest.mark.parametrize(("name", "vertices", "edges"), [("petersen", 10, 15), ("karate-club", 34, 78)])
def test_named_graphs(name, vertices, edges):
    weights = read_graph(f"networkx:{name}").weights
    assert (weights.shape[0], weights.nnz) == (vertices, 2 * edges)


def test_wrong_bundled_names():
    with pytest.raises(InputError, match="Did you mean 'networkx:petersen'"):
        read_graph("networkx:peterson")
    with pytest.raises(InputError, match="Name a file"):
        read_matrix("networkx:petersen")
