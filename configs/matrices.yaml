# Problems whose points are matrices (Bubeck 2015, section 1.1), and least squares over a dictionary
# (section 3.3). A method is skipped where a hypothesis fails, such as smoothness under an l1 penalty.
iterations: 256
problems:
  - {use: inverse-covariance, n: 6, lam: 0.1}
  - {use: matrix-completion, n: 8, rank: 2, trace: 0.9}   # on the spectrahedron
  - {use: dictionary, m: 20, n: 100}                      # on the l1 ball
algorithms: [fista, frank-wolfe, mirror-prox, cmd]
