# One passage of an endless row of blades, with periodic boundaries ahead of them and behind
mesh: periodic.su2
flow: { model: euler, mach: 0.5, alpha: 5 }
boundaries:
  inlet: inflow
  outlet: outflow
  blade: wall
  below: { type: periodic, partner: above }
output: { probes: [[1.8, 0.4]] }
