# A laminar boundary layer on a cooled flat plate; surface.csv has its friction and heat flux
mesh: plate.su2
flow: { model: laminar, mach: 0.2, reynolds: 1.0e5, temperature: 300 }
boundaries:
  inlet: inflow
  outlet: outflow
  top: outflow
  ahead: symmetry
  plate: { type: wall, temperature: 290 }
