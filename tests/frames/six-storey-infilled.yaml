# A concrete frame with the proportions, loads and materials of the concrete study, and brick in every panel.
name: six-storey-infilled
storey_heights: [3.2 m, 3.2 m, 3.2 m, 3.2 m, 3.2 m, 3.2 m]
bay_widths: [4 m, 4 m, 4 m]
area_loads: {dead: [550 kgf/m^2], live: [200 kgf/m^2], gravity_width: 4 m}

sections:
  lower-column:
    concrete:
      {width: 450 mm, depth: 450 mm, strength: 30 MPa, modulus: 27386 MPa, bar_strength: 400 MPa,
       bars: {count: 12, diameter: 20 mm}, ties: {diameter: 10 mm, spacing: 100 mm, legs: 4}}
  upper-column:
    concrete:
      {width: 400 mm, depth: 400 mm, strength: 30 MPa, modulus: 27386 MPa, bar_strength: 400 MPa,
       bars: {count: 8, diameter: 20 mm}, ties: {diameter: 10 mm, spacing: 100 mm, legs: 3}}
  lower-beam:
    concrete:
      {width: 350 mm, depth: 500 mm, strength: 30 MPa, modulus: 27386 MPa, bar_strength: 400 MPa,
       top_bars: {count: 5, diameter: 20 mm}, bottom_bars: {count: 4, diameter: 20 mm},
       ties: {diameter: 10 mm, spacing: 100 mm}}
  upper-beam:
    concrete:
      {width: 300 mm, depth: 450 mm, strength: 30 MPa, modulus: 27386 MPa, bar_strength: 400 MPa,
       top_bars: {count: 4, diameter: 18 mm}, bottom_bars: {count: 3, diameter: 18 mm},
       ties: {diameter: 10 mm, spacing: 100 mm}}

columns:
  - section: lower-column
  - {section: upper-column, storeys: [4, 5, 6]}
beams:
  - section: lower-beam
  - {section: upper-beam, storeys: [4, 5, 6]}

masonry:
  brick: {thickness: 200 mm, strength: 23.5 MPa, shear_strength: 0.79 MPa}
infills:
  - masonry: brick

modelling: {rigid_joints: true, boundary_columns: hinges}  # so that `concrete_members: hinges` leaves no fibres
