# Menter's SST model on a stretched Delaunay mesh, laminar over the first 30% of the chord
geometry: { airfoil: naca0012 }
generate: { method: stretched }
flow:
  model: rans
  turbulence: sst
  mach: 0.3
  reynolds: 3.0e6
  laminarZones: [{ max: [0.3, 1000] }]
