# A Mach 1.7 shock leaves a square duct and sheds a vortex ring (Speares and Berzins, 1997); a quarter is meshed.
# For the paper's vortex, near (0.225, 0.245, 0), set time.end to 0.528e-3 and adapt.levels to 2.
geometry:
  box:
    max: [0.6, 0.5, 0.5]
    cells: [12, 10, 10]
    mirrored: true
    solids: # what surrounds the duct
      - { min: [0, 0.2, 0], max: [0.2, 0.5, 0.5] }
      - { min: [0, 0, 0.2], max: [0.2, 0.5, 0.5] }
flow: { model: euler, mach: 0.76719, pressure: 320500, temperature: 390.79 } # behind the shock
initial:
  - { where: x > 0.2, density: 1.3, pressure: 100000, velocity: [0, 0, 0] }
boundaries: { xmin: farfield, ymin: symmetry, zmin: symmetry }
scheme: { volumes: cell, flux: hllc, limiter: corners } # the paper's; the default limiter is sharper
time: { end: 0.248e-3, method: hancock }
adapt: { levels: 1 }
output: { snapshots: 4 }
