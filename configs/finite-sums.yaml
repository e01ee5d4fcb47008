# SGD, SVRG and gradient descent on real data, for about the same number of component gradients each.
# An iteration is one component for SGD, all 1,797 for gradient descent, and an epoch for SVRG.
repeats: 32
problems:
  - {use: logistic, data: "sklearn:digits", positive: 8, lam: 10, label: digits}   # 8 against the rest
algorithms:
  - {use: sgd-strong, iterations: 40000}
  - {use: svrg, iterations: 6}
  - {use: gd-strong, claims: gd-strong, iterations: 25}
