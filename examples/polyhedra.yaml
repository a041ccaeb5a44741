# The channel's bump on polygons: the dual of its mesh, split where the pressure differs most
mesh: channel.su2
polyhedra: { from: dual }
flow: { model: euler, mach: 0.5 }
boundaries:
  inlet: { type: inflow, totalPressure: 120193, totalTemperature: 302.56 }
  outlet: { type: outflow, pressure: 101325 }
  floor: wall
  roof: slip
adapt: { method: polyhedral, maxCycles: 3 }
output: { probes: [[0, 0.1]] }
