# A NACA 0012 at Mach 0.8 on a body-fitted quadtree mesh, by explicit steps on the tree's own multigrid levels
geometry: { airfoil: naca0012 }
generate: { method: quad, surfacePoints: 128 }
flow: { model: euler, mach: 0.8, alpha: 1.25 }
scheme: { flux: jst }
solver: { method: explicit, multigrid: quadtree, residualDrop: 6 }
