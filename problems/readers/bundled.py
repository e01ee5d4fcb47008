"""Data that ships inside scikit-learn and networkx, named as `sklearn:iris` or `networkx:petersen`."""

import numpy as np

from ..data import Dataset, Graph
from ..errors import InputError, suggestion

DATASETS = ("breast_cancer", "diabetes", "digits", "iris", "wine")
GRAPHS = (
    "bull", "chvatal", "cubical", "davis_southern_women", "desargues", "diamond", "dodecahedral",
    "florentine_families", "frucht", "heawood", "hoffman_singleton", "house", "house_x", "icosahedral",
    "karate_club", "krackhardt_kite", "les_miserables", "moebius_kantor", "octahedral", "pappus",
    "petersen", "sedgewick_maze", "tetrahedral", "truncated_cube", "truncated_tetrahedron", "tutte",
)  # fmt: skip


def is_bundled(path: str) -> bool:
    """Whether `path` names bundled data, rightly spelt or not, and so is no file."""
    return str(path).lower().startswith(("sklearn:", "networkx:"))


def dataset(path: str) -> tuple[Dataset, list[str]]:
    """A scikit-learn data set as its loader gives it, and the names of its features."""
    name = _name(path, "sklearn", DATASETS)
    from sklearn import datasets

    loaded = getattr(datasets, f"load_{name}")()
    features, targets = np.asarray(loaded.data, dtype=float), np.asarray(loaded.target, dtype=float)
    return Dataset(features, targets, {"format": "sklearn"}), [str(name) for name in loaded.feature_names]


def graph(path: str) -> Graph:
    """A named networkx graph, with the edge weights that networkx gives it."""
    name = _name(path.lower().removesuffix("_graph").removesuffix("-graph"), "networkx", GRAPHS)
    import networkx
    from scipy import sparse

    weights = networkx.to_numpy_array(getattr(networkx, f"{name}_graph")())
    np.fill_diagonal(weights, 0)
    return Graph(sparse.csr_array(weights), {"format": "networkx"})


def refuse(path: str, wanted: str) -> None:
    """Refuse a bundled name where only a file will do."""
    if is_bundled(path):
        raise InputError(f"no bundled data is {wanted}. Name a file.", path)


def _name(path: str, library: str, names: tuple[str, ...]) -> str:
    prefix, _, name = path.lower().replace("-", "_").partition(":")
    if prefix != library or name.strip() not in names:
        hint = suggestion(f"{library}:{name}", [f"{library}:{known}" for known in names])
        raise InputError(f"this problem has no bundled data of that name. {hint}", path)
    return name.strip()
