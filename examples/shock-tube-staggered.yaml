# Sod's shock tube in the unit cube by the staggered central scheme; between the waves, p is 0.3031 and u is 0.9275
geometry:
  box: { cells: [200, 4, 4] }
flow: { model: euler, pressure: 1, temperature: 1, gasConstant: 1 } # so that density is 1 too
initial:
  - { where: x > 0.5, density: 0.125, pressure: 0.1 }
scheme: { volumes: staggered }
time: { end: 0.16 }
output: { probes: [[0.57, 0.5, 0.5], [0.72, 0.5, 0.5]] } # the exact densities are 0.4263 and 0.2656
