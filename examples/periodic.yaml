# An endless row of bumps in a channel whose two ends are the same surface, with a far field above
mesh: channel.su2
flow: { model: euler, mach: 0.4 }
boundaries:
  inlet: { type: periodic, partner: outlet }
  floor: wall
  roof: farfield
solver: { residualDrop: 6 }
