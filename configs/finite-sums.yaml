# SGD, SVRG and gradient descent on real data, for about the same number of component gradients each.
# An iteration is one component for SGD, all 442 for gradient descent, and an epoch for SVRG.
repeats: 32
problems:
  - {use: ridge, data: "sklearn:diabetes", lam: 0.001}
algorithms:
  - {use: sgd-strong, iterations: 30000}
  - {use: svrg, iterations: 7}
  - {use: gd-strong, claims: gd-strong, iterations: 70}
