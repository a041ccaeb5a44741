# An imported mesh, adapted to the pressure field so that it follows an oblique shock
mesh: ramp.su2
flow: { model: euler, mach: 2, pressure: 100000, temperature: 300 }
boundaries: { inlet: supersonic-inflow, outlet: supersonic-outflow, floor: symmetry, ramp: wall, top: farfield }
adapt: { method: hessian, field: pressure, maxNodes: 4500 }
output: { probes: [[1.4, 0.3]] }
