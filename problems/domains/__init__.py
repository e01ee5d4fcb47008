"""Constraint sets. Each module registers the builders that a config's `domain:` key can name."""

from .balls import Ball, L1Ball
from .base import DOMAINS, Domain, Space, domain
from .box import Box
from .mirrors import Euclidean, MirrorMap
from .simplex import Simplex

__all__ = [
    "DOMAINS",
    "Ball",
    "Box",
    "Domain",
    "Euclidean",
    "L1Ball",
    "MirrorMap",
    "Simplex",
    "Space",
    "domain",
]
