# Short-step path following against Theorem 5.6, with the two steps of its proof beside it.
# For a file, write {use: lp, data: afiro.mps} or {use: sdp, data: truss1.dat-s}.
iterations: 1500
problems:
  # The gap is nearly half the bound here, and each digit costs about 30√ν steps, with ν = n + 1.
  - {use: corner, n: [3, 15, 63]}
  - {use: lp, m: 20, n: 12, equalities: 3}   # the logarithmic barrier, on an affine set
  - {use: sdp, m: 8, n: 6}                   # the log-det barrier
algorithms:
  - ipm
