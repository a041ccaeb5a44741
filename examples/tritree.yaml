# A transonic airfoil on a tri-tree, which is refined where the pressure jumps and fitted to the wall again
geometry: { airfoil: naca0012 }
generate: { method: tritree }
flow: { mach: 0.8, alpha: 1.25 }
adapt: { method: tritree, maxCycles: 4 }
