# Bounds in expectation. Each curve is a mean over `repeats` seeds, drawn with its confidence band.
iterations: 512
repeats: 64
problems:
  - {use: svm, data: "sklearn:iris", positive: 2, lam: 0.1}       # one row a step
  - {use: quadratic, n: 10, kappa: 10, noise: 2}                  # the gradient plus noise
algorithms: [sgd, sgd-strong, sgd-smooth, minibatch-sgd, {use: rcd-strong, gamma: [0, 1]}]
