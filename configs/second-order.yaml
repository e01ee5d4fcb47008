# Methods that search a line, and Newton's method, beside accelerated gradient descent.
iterations: 200
problems:
  - {use: logistic, m: 200, n: 30, kappa: 100, lam: 0.0001}
  - {use: quadratic, n: 100, kappa: 1000}  # here both forms of conjugate gradients are held to cg too
  - cubic  # Newton's first step meets Theorem 5.3's bound
algorithms:
  - agd-strong
  - geometric
  - fletcher-reeves
  - polak-ribiere
  # Newton's theorems are local. Without warm_start, a start outside their region is skipped.
  - {use: newton, iterations: 8, warm_start: true}
