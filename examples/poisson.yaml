# A Poisson problem: a heated cube with cold faces, whose centre is exactly at 0.056213
geometry:
  bodies: { cube: { type: box } }
  fluid: inside
generate: { resolution: 1.5, growth: 1.05 }
flow: { model: poisson, source: 1 }
boundaries:
  cube-1: { type: dirichlet, value: 0 }
  cube-2: dirichlet
  cube-3: dirichlet
  cube-4: dirichlet
  cube-5: dirichlet
  cube-6: dirichlet
output: { probes: [[0, 0, 0]] }
