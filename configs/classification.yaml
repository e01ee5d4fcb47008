# Real data that ships with scikit-learn. Logistic regression is smooth and strongly convex, so every
# method here applies to it. The SVM is not smooth: the gradient methods are skipped, with that reason.
iterations: 1000
problems:
  - {use: logistic, data: "sklearn:iris", positive: 2, lam: 0.1}   # class 2 against the rest
  - {use: svm, data: "sklearn:iris", positive: 2, lam: 0.1}
algorithms: [gd, agd, gd-strong, agd-strong, subgradient, subgradient-strong]
