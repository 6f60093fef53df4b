storey_heights: [3.2 m]
bay_widths: [5 m]
floor_weights: 300 kN
design:
  standard_2800: {base_acceleration: 0.35 g, soil: II}
  system: intermediate
  concrete: {strength: 30 MPa, bar_strength: 400 MPa}
