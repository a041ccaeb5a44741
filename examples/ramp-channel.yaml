# Mach 2 in a channel given by its outline, on cut cells; the exact pressure on its 15 degree ramp is 219,470 Pa
geometry:
  outline:
    floor: [[0, 0], [0.5, 0], [1, 0.133975], [3, 0.133975]]
    outlet: [[3, 0.133975], [3, 1]]
    roof: [[3, 1], [0, 1]]
    inlet: [[0, 1], [0, 0]]
generate: { method: cartesian }
flow: { model: euler, mach: 2, pressure: 100000 }
output: { probes: [[0.85, 0.1]] }
