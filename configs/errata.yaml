# Four statements that are false as printed, each beside its corrected form. docs/errata.md explains them.
algorithms:
  # Theorem 6.10 needs the constant 3, and the y-oracle of section 6.5 has the wrong sign.
  - {use: stochastic-sp-md, claims: stochastic-sp-md}
  - {use: stochastic-sp-md, claims: stochastic-sp-md-printed, expect: violated}
  - {use: stochastic-sp-md, claims: y-oracle-printed, expect: violated}
  # The step of Theorem 6.6 is n times too short.
  - rcd-lipschitz
  - {use: rcd-lipschitz-printed, expect: violated}
  # Theorem 6.2 holds in expectation, and not on every path.
  - sgd-strong
  - {use: sgd-strong, claims: sgd-strong-printed, expect: violated}
