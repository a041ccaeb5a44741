# A lake with three islands from coordinate files, meshed in quadrilaterals, with a Poisson problem on it
geometry:
  outline: shore.dat
  airfoil: [island-1.dat, island-2.dat, island-3.dat]
generate: { method: quad, surfacePoints: 96 }
flow: { model: poisson, source: 1 }
boundaries: { outline: dirichlet, island-1: dirichlet, island-2: dirichlet, island-3: dirichlet }
