# Randomised rounding (section 6.6): the mean cut against 1/2, 0.878 and 2/π of the heaviest one.
# For a Gset or rudy file or an edge list, write {use: maxcut, data: G14.txt}.
iterations: 3    # each is an independent draw
repeats: 2048
problems:
  # Up to 22 vertices, the maximum is found by enumeration.
  - {use: maxcut, data: "networkx:petersen"}
  - {use: maxcut, graph: clebsch, n: 20}     # hyperplane rounding has under 2% to spare
  # Above that it lies between the best cut found and the relaxation.
  - {use: maxcut, data: "networkx:karate_club"}
  - {use: maxcut, n: 80, density: 0.1, spread: 10}
  # This is no graph, so only Nesterov's ratio applies, and the other two are skipped.
  - {use: hypercube, vectors: signs}
algorithms:
  - random-cut
  - goemans-williamson
  - nesterov-rounding
