# One objective on three domains: projections against a linear oracle.
iterations: 500
problems:
  - use: least-squares
    m: 60
    n: 30
    kappa: 100
    domain: [simplex, {use: l1-ball, radius: 2}, {use: box, lower: -0.2, upper: 0.5}]
algorithms: [pgd, pgd-strong, fista, frank-wolfe]
