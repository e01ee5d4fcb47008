# Structure beats the black box (Bubeck 2015, section 5.2). subgradient sees only f(x) = max_y φ(x, y), and
# its gap falls as 1/√k. sp-mp sees φ, and its duality gap, which is at least f's gap, falls as 1/k.
iterations: 2048
repeats: 32
problems:
  - {use: max-of-smooth, m: 6, n: 10}
  - {use: matrix-game, n: 20, m: 30}
  - {use: max-margin, m: 40, n: 5}
algorithms:
  - subgradient
  - sp-mp
  - {use: sp-md, iterations: 512}
  - {use: stochastic-sp-md, iterations: 256}   # one row and one column a step
