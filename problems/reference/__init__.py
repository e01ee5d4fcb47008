"""Reference solvers. They only propose points: the bounds come from duality or strong convexity."""
