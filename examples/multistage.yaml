# Jameson and Baker's method: central flux, three stages, residual averaging, enthalpy damping
geometry: { airfoil: naca0012, farfield: 20 }
generate: { surfacePoints: 96 }
flow: { model: euler, mach: 0.8, alpha: 1.25 }
scheme: { flux: jst }
solver: { method: explicit, multigrid: none, residualDrop: 5 }
