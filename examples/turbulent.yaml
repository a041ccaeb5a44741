# NACA 0012 at 10 degrees and Reynolds number 6 million, with the Spalart-Allmaras model
geometry: { airfoil: naca0012 }
generate: { yPlus: 1 }
flow: { model: rans, turbulence: sa, mach: 0.15, alpha: 10, reynolds: 6.0e6 }
