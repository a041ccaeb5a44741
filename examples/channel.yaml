# Subsonic flow over a bump, driven by a reservoir and a back pressure
mesh: channel.su2
flow: { model: euler, mach: 0.5 }
boundaries:
  inlet: { type: inflow, totalPressure: 120193, totalTemperature: 302.56 }
  outlet: { type: outflow, pressure: 101325 }
  floor: wall
  roof: slip
output: { probes: [[0, 0.1]] }
