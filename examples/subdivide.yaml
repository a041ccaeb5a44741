# A transonic airfoil whose cells are split where the pressure jumps, and joined again where it no longer does
geometry: { airfoil: naca0012 }
flow: { mach: 0.8, alpha: 1.25 }
adapt: { method: subdivide, maxCycles: 4 }
