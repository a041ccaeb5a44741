# NACA 0012 at Mach 0.8 and 1.25 degrees, with a shock on each side
geometry: { airfoil: naca0012, farfield: 100 }
flow: { model: euler, mach: 0.8, alpha: 1.25 }
