# The forces' derivatives by angle and Mach number, and by the shape of the wall
geometry: { airfoil: naca2412 }
generate: { surfacePoints: 128 }
flow: { model: euler, mach: 0.7, alpha: 1 }
output: { derivatives: true, sensitivity: true }
