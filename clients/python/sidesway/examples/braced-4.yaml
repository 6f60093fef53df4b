# A four-storey steel frame with pinned beams: one bay of two-storey X braces between two gravity bays.
name: braced-4
storey_heights: [15 ft, 13 ft, 13 ft, 13 ft]
bay_widths: [25 ft, 25 ft, 25 ft]
base: pinned
area_loads: {dead: 90 psf, live: 50 psf, gravity_width: 12.5 ft, mass_width: 60 ft}

sections:
  braced-column:  # beside a brace a column has fibres, so that it can yield axially
    steel: {shape: W14x132, grade: A992}
  gravity-column:
    steel: {shape: W12x65, grade: A992}
  beam:
    steel: {shape: W24x76, grade: A992, unbraced_length: 75 in}
  ground-brace:
    steel: {shape: HSS7x7x5/8, grade: A500-C}
  lower-brace:  # falls to 0.3 of its buckling load, unless `axial: {residual_ratio: ...}` says otherwise
    steel: {shape: HSS6x6x1/2, grade: A500-C}
  upper-brace:
    steel: {shape: HSS5x5x1/2, grade: A500-C}

columns:
  - {section: gravity-column}
  - {section: braced-column, lines: [2, 3]}
beams:
  - {section: beam, connection: pinned}
braces:  # a later rule changes only what it names
  - {section: lower-brace, bays: [2], layout: chevron}
  - {section: ground-brace, bays: [2], storeys: [1]}
  - {section: upper-brace, bays: [2], storeys: [3, 4]}
  - {layout: v, bays: [2], storeys: [2, 4]}
