# An oblique shock on a 10 degree ramp at Mach 2; the exact pressure behind it is 170,660 Pa
mesh: ramp.su2
flow: { model: euler, mach: 2, pressure: 100000, temperature: 300 }
boundaries:
  inlet: supersonic-inflow
  outlet: supersonic-outflow
  floor: symmetry
  ramp: wall
  top: farfield
scheme: { flux: hllc }
output: { probes: [[1.4, 0.3]] }
