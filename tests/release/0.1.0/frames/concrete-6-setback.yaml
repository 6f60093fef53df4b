# A six-storey concrete moment frame that loses a side bay above its second storey.
# It is frame 6T2 of the concrete study, bare. An archetype, not a design.
name: concrete-6-setback
storey_heights: [3.2 m, 3.2 m, 3.2 m, 3.2 m, 3.2 m, 3.2 m]
bay_widths: [4 m, 4 m, 4 m]

# Sized by `sidesway size`. `bars` go round a column; a beam has top and bottom bars.
sections:
  beam-1-3:
    concrete:
      width: 300 mm
      depth: 400 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      top_bars: {count: 3, diameter: 25 mm}
      bottom_bars: {count: 4, diameter: 16 mm}
      ties: {diameter: 10 mm, spacing: 75 mm, legs: 2}
      modulus: 27.386 GPa
  beam-4-6:
    concrete:
      width: 300 mm
      depth: 400 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      top_bars: {count: 3, diameter: 22 mm}
      bottom_bars: {count: 3, diameter: 16 mm}
      ties: {diameter: 10 mm, spacing: 75 mm, legs: 2}
      modulus: 27.386 GPa
  exterior-column-1-3:
    concrete:
      width: 350 mm
      depth: 350 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      bars: {count: 12, diameter: 16 mm}
      ties: {diameter: 10 mm, spacing: 125 mm, legs: 3}
      modulus: 27.386 GPa
  exterior-column-4-6:
    concrete:
      width: 300 mm
      depth: 300 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      bars: {count: 8, diameter: 18 mm}
      ties: {diameter: 10 mm, spacing: 125 mm, legs: 2}
      modulus: 27.386 GPa
  interior-column-1-3:
    concrete:
      width: 350 mm
      depth: 350 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      bars: {count: 12, diameter: 16 mm}
      ties: {diameter: 10 mm, spacing: 125 mm, legs: 3}
      modulus: 27.386 GPa
  interior-column-4-6:
    concrete:
      width: 350 mm
      depth: 350 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      bars: {count: 8, diameter: 18 mm}
      ties: {diameter: 10 mm, spacing: 125 mm, legs: 2}
      modulus: 27.386 GPa

columns:
  - {section: exterior-column-1-3, storeys: [1, 2], lines: [1, 4]}
  - {section: exterior-column-1-3, storeys: [3], lines: [1, 3]}
  - {section: interior-column-1-3, storeys: [1, 2], lines: [2, 3]}
  - {section: interior-column-1-3, storeys: [3], lines: [2]}
  - {section: exterior-column-4-6, storeys: [4, 5, 6], lines: [1, 3]}
  - {section: interior-column-4-6, storeys: [4, 5, 6], lines: [2]}
beams:
  - {section: beam-1-3, storeys: [1, 2, 3]}
  - {section: beam-4-6, storeys: [4, 5, 6]}

# Members have fibres. Add `concrete_members: hinges` to run about five times as fast.
modelling: {rigid_joints: true}

# These storeys lack the third bay, with its beams, its outer columns and its weight.
setbacks:
  - {storeys: [3, 4, 5, 6], bays: [3]}

# 550 and 200 kgf/m². A fifth of the live load is present in an earthquake.
area_loads: {dead: [5.3936575 kPa], live: [1.96133 kPa], gravity_width: 4 m}

# `infilled: true` shortens the code's period by a fifth, with or without infills in the model.
# `sidesway size` chooses the sections afresh from this block, and a pushover takes its design base shear from it.
design:
  standard_2800: {base_acceleration: 0.35 g, soil: ii, infilled: true}
  system: intermediate
  concrete: {strength: 30 MPa, bar_strength: 400 MPa, modulus: 27.386 GPa}
