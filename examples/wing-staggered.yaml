# Half a straight NACA 0012 wing by the staggered central scheme, refined where that scheme's error estimate is largest
geometry:
  symmetry: true
  bodies:
    wing:
      type: wing
      airfoil: naca0012
      stations:
        - { leadingEdge: [0, 0, 0] }
        - { leadingEdge: [0, 2, 0] }
flow: { mach: 0.85, alpha: 1 }
scheme: { volumes: staggered }
adapt: { method: staggered, maxCycles: 4 }
output: { sections: [0.1, 0.4, 0.7] }
