# With no `problems:`, each guarantee runs on its own suite, where correct methods nearly meet the bound.
algorithms:
  - {use: gd, claims: gd-sharp}
  - {use: agd, claims: agd}
  # Plain gradient descent is no accelerated method. The run fails unless the suite shows that.
  - {use: gd, claims: agd, label: gd posing as agd, expect: violated}
