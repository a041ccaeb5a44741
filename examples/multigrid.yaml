# Explicit steps in W cycles on Guillard's node-nested meshes; try agglomeration, or none
geometry: { airfoil: naca0012, farfield: 20 }
generate: { surfacePoints: 128 }
flow: { model: euler, mach: 0.8, alpha: 1.25 }
scheme: { flux: jst }
solver: { method: explicit, multigrid: coarsening, cycle: w }
