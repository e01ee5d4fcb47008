# ISTA against FISTA on the LASSO: 1/k against 1/k², on real and on generated data.
iterations: 1000
problems:
  - {use: lasso, data: "sklearn:diabetes", lam: 0.1}
  - {use: lasso, m: 200, n: 500, lam: [0.1, 0.01]}   # a list sweeps
algorithms:
  - ista
  - fista
