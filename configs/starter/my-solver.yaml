# Your own solver beside the built-in ones. Paths are relative to this file.
iterations: 500
problems:
  - {use: lasso, data: "sklearn:diabetes", lam: 0.1}
  - {use: huber, width: 1e-4}
algorithms:
  - ista
  - {use: "../my_solver.py:fista", claims: fista, label: mine}
