# The 17 rows of Table 1, each on its suite. See them with `bench table results/table1`.
scaling: true   # also sweep ε, κ, n, ν or m, to fit the exponents of the "# Iter" column
algorithms:
  - center-of-gravity
  - ellipsoid
  - vaidya
  - cg
  - subgradient
  - pgd
  - agd
  - frank-wolfe
  - subgradient-strong
  - pgd-strong
  - agd-strong
  - fista
  - sp-mp
  - ipm
  - sgd
  - sgd-strong
  - svrg
