# Mirror descent beats projected subgradient descent on a large simplex (Bubeck 2015, section 4.3).
# The subgradients have length 1 in the max norm and √n in the Euclidean norm, so the entropy pays √log n
# where the projection pays √n.
iterations: 512
problems:
  - {use: mixture, n: [20, 2000]}
algorithms:
  - subgradient
  - mirror-descent
  - dual-averaging
  - {use: mirror-descent, mirror: euclidean, label: euclidean-mirror-descent}   # the same steps as subgradient
