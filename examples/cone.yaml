# A 10 degree cone at Mach 2, as axisymmetric flow; its exact surface pressure is 129,250 Pa
mesh: ramp.su2
flow: { model: euler, axisymmetric: true, mach: 2, pressure: 100000, temperature: 300 }
boundaries:
  inlet: supersonic-inflow
  outlet: supersonic-outflow
  floor: symmetry
  ramp: wall
  top: farfield
reference: { length: 0.35265 } # the base's diameter, so that CD is the surface's Cp
output: { probes: [[1.4, 0.159]] }
