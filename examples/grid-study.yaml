# Three nested meshes, and the grid-convergence index of the forces
geometry: { airfoil: naca0012 }
flow: { model: euler, mach: 0.5, alpha: 2 }
adapt: { method: uniform, maxCycles: 3 }
