# The angle at which the NACA 2412 gives a lift of 0.6; sweep flow.targetCl for a drag polar
geometry: { airfoil: naca2412 }
flow: { model: euler, mach: 0.6, targetCl: 0.6 }
