# A cylinder at Re 100 sheds vortices at a Strouhal number of 0.164 (Williamson, 1996)
mesh: cylinder.su2
flow: { model: laminar, mach: 0.1, reynolds: 100 } # 34.03 m/s past a diameter of 1 m
boundaries: { cylinder: wall, farfield: farfield }
initial: # a sideways puff, without which the wake would stay symmetric for long
  - { velocity: [34.03, "17 * exp(-(x - 1.5)^2 - y^2)"] }
time: { end: 2.4, step: 0.004 }
reference: { momentCenter: [0, 0] }
output: { probes: [[3, 0.5]], snapshots: 100, averageFrom: 1.6 }
