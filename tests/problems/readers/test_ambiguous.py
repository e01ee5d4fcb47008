"""Files that could be read in two ways."""

import pytest

from ratebench.problems import InputError
from ratebench.problems.readers import read_graph, read_regression


def test_a_first_row_that_counts_the_columns_needs_the_header_key(write):
    path = write("0,1,2\n3,40,210\n5,12,480\n2,70,130\n")
    with pytest.raises(InputError, match="header: true"):
        read_regression(path)
    assert read_regression(path, header=True).targets.tolist() == [210, 480, 130]


def test_u_and_v_are_a_header_unless_they_are_vertices(write):
    assert read_graph(write("u,v\na,b\nb,c\nc,a\n")).weights.shape == (3, 3)
    assert read_graph(write("u,v\nv,w\nw,x\n")).weights.shape == (4, 4)


def test_a_small_adjacency_matrix_is_not_taken_for_edges(write):
    with pytest.raises(InputError, match="matrix of weights"):
        read_graph(write("0,1,1\n1,0,1\n1,1,0\n"))
