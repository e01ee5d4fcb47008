"""One short generator for each method, and the `Task` that it sees."""

from .algorithm import algorithm
from .task import Task

__all__ = ["Task", "algorithm"]
