# A cambered section in a small domain, with the far field corrected for its lift
geometry: { airfoil: naca2412, farfield: 10 }
flow: { model: euler, mach: 0.5, alpha: 2 }
boundaries:
  farfield: { type: farfield, pointVortex: true }
