# Each method of Table 1 on a small problem: short enough to commit its results as a baseline, and to
# hold later runs to them with --baseline.
iterations: 64
repeats: 64
problems:
  - {use: ridge, m: 20, n: 4, lam: 0.3, seed: 1}
  - {use: svm, m: 20, n: 3, lam: 0.3, seed: 1}
  - {use: matrix-game, n: 5, m: 4, seed: 1}
  - corner
algorithms:
  - {use: center-of-gravity, claims: center-of-gravity, iterations: 12}
  - {use: ellipsoid, claims: ellipsoid}
  - {use: vaidya, claims: vaidya}
  - {use: cg, claims: cg, iterations: 3}
  - {use: subgradient, claims: subgradient}
  - {use: pgd, claims: pgd}
  - {use: agd, claims: agd}
  - {use: frank-wolfe, claims: frank-wolfe}
  - {use: subgradient-strong, claims: subgradient-strong}
  - {use: pgd-strong, claims: pgd-strong}
  - {use: agd-strong, claims: agd-strong}
  - {use: fista, claims: fista}
  - {use: sp-mp, claims: sp-mp}
  - {use: ipm, claims: ipm}
  - {use: sgd, claims: sgd}
  - {use: sgd-strong, claims: sgd-strong}
  - {use: svrg, claims: svrg, iterations: 6}
