# A case for a polar: shockmesh sweep polar.yaml --vary flow.alpha=-2:0.5:8
geometry: { airfoil: naca2412 }
generate: { surfacePoints: 128 }
flow: { model: rans, mach: 0.2, reynolds: 3.0e6 }
