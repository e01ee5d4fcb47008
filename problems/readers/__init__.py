"""Readers of data files. Each returns a type from `problems.data` or raises `InputError`.

A reader's keyword-only parameters are config keys. Libraries other than numpy are imported on use.
"""

from .bundled import is_bundled
from .datasets import read_classification, read_regression
from .graphs import read_graph
from .matrices import read_matrix
from .mps import read_lp
from .sdpa import read_sdp
from .text import read_bytes, read_text

__all__ = [
    "is_bundled",
    "read_bytes",
    "read_classification",
    "read_graph",
    "read_lp",
    "read_matrix",
    "read_regression",
    "read_sdp",
    "read_text",
]
