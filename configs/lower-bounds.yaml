# The functions of Theorems 3.13 to 3.15, on which no method that stays in the span of its gradients can
# be fast. Each measured curve runs between its upper bound and the lower one.
iterations: 200
problems:
  - tridiagonal
  - {use: tridiagonal-strong, kappa: 400}
  - max-coordinate
algorithms: [gd, agd, agd-strong, cg, subgradient]
