# Anderson's method: Delaunay mesh, cell volumes, Van Leer's flux, coloured Gauss-Seidel
geometry: { airfoil: naca0012, farfield: 50 }
generate: { method: delaunay, surfacePoints: 128 }
flow: { model: euler, mach: 0.8, alpha: 1.25 }
scheme: { volumes: cell, flux: van-leer }
solver: { method: implicit, multigrid: none, cfl: 200, sweeps: 15 }
