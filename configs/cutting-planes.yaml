# Cutting-plane methods in low dimension. A digit costs about n iterations of the centre of gravity
# method and of Vaidya's, and about n² of the ellipsoid method.
iterations: 500
problems:
  # Non-smooth, with the optimum inside a simplex that is a thousand times longer than it is wide.
  - {use: pyramid, n: [2, 4], thin: 0.001}
  # A hinge loss on a polygon, a·x ≤ b.
  - use: svm
    m: 40
    n: 2
    label: svm on a polygon
    domain: {use: polytope, a: [[1, 4], [-3, 1], [0.5, -2], [1, 0]], b: [2, 0.5, 0.4, 0.6]}
algorithms:
  - {use: center-of-gravity, iterations: 150}
  - {use: random-center-of-gravity, iterations: 100}
  - ellipsoid
  # Vaidya's bound is proved for the monograph's shallow cuts, and is far from either run.
  # vaidya-barrier, the bound that the barrier's value gives, follows both closely.
  - {use: vaidya, setting: [practical, monograph]}
