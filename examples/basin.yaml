# Flow through a made-up strait with two islands, meshed by a tri-tree from a grid of depths in metres
geometry:
  depths: { file: basin.asc, positive: down } # with dimension: 3, the water's volume is meshed
flow: { mach: 0.1, reynolds: 50 }
reference: { length: 1000, momentCenter: [2400, 1600] }
output: { probes: [[2700, 1800]] }
