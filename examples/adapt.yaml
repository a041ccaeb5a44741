# Drag to one count on the transonic NACA 0012, by goal-oriented adaptation
geometry: { airfoil: naca0012 }
flow: { model: euler, mach: 0.8, alpha: 0 }
adapt: { method: goal, tolerance: { cd: 1.0e-4 }, maxNodes: 50000 }
