# De Zeeuw and Powell's NACA 0012 at Mach 0.85: cut out of a quadtree, and refined where the speed jumps
geometry: { airfoil: naca0012 }
generate: { method: cartesian }
flow: { model: euler, mach: 0.85, alpha: 1 }
adapt: { method: difference }
