# Connell and Holmes's annular cascade of biconvex blades, subdivided at its shock and solved by multigrid
geometry: { cascade: { cells: 2 } }
flow: { model: euler, mach: 0.6 }
scheme: { flux: jst }
solver: { method: explicit, multigrid: push-down }
adapt: { method: subdivide, uniformLevels: 2, threshold: 0.088, maxCycles: 4 }
