# A six-storey concrete moment frame with brick infill in every panel.
# It is frame 6T0 of the concrete study, with the members of concrete-6. An archetype, not a design.
name: concrete-6-infilled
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
      bottom_bars: {count: 3, diameter: 20 mm}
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
      width: 300 mm
      depth: 300 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      bars: {count: 8, diameter: 18 mm}
      ties: {diameter: 10 mm, spacing: 125 mm, legs: 2}
      modulus: 27.386 GPa
  exterior-column-4-6:
    concrete:
      width: 300 mm
      depth: 300 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      bars: {count: 8, diameter: 16 mm}
      ties: {diameter: 10 mm, spacing: 125 mm, legs: 2}
      modulus: 27.386 GPa
  interior-column-1-3:
    concrete:
      width: 400 mm
      depth: 400 mm
      strength: 30 MPa
      bar_strength: 400 MPa
      bars: {count: 8, diameter: 25 mm}
      ties: {diameter: 10 mm, spacing: 200 mm, legs: 2}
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
  - {section: exterior-column-1-3, storeys: [1, 2, 3], lines: [1, 4]}
  - {section: interior-column-1-3, storeys: [1, 2, 3], lines: [2, 3]}
  - {section: exterior-column-4-6, storeys: [4, 5, 6], lines: [1, 4]}
  - {section: interior-column-4-6, storeys: [4, 5, 6], lines: [2, 3]}
beams:
  - {section: beam-1-3, storeys: [1, 2, 3]}
  - {section: beam-4-6, storeys: [4, 5, 6]}

# Members have fibres. Add `concrete_members: hinges` to run about five times as fast.
modelling: {rigid_joints: true}

# A rule without storeys or bays fills every panel.
infills:
  - {masonry: brick}

# Clay brick. Each panel becomes a pair of struts that act only in compression.
masonry:
  brick: {thickness: 200 mm, strength: 23.5 MPa, shear_strength: 0.79 MPa, shear_stress_limit: 0.83 MPa,
          peak_strain: 0.003, friction: 0.3}

# 550 and 200 kgf/m². A fifth of the live load is present in an earthquake.
area_loads: {dead: [5.3936575 kPa], live: [1.96133 kPa], gravity_width: 4 m}

# `infilled: true` shortens the code's period by a fifth, with or without infills in the model.
# `sidesway size` chooses the sections afresh from this block, and a pushover takes its design base shear from it.
design:
  standard_2800: {base_acceleration: 0.35 g, soil: ii, infilled: true}
  system: intermediate
  concrete: {strength: 30 MPa, bar_strength: 400 MPa, modulus: 27.386 GPa}
