# A four-storey steel moment frame from catalogue sections, with reduced beam sections (Elkady and Lignos).
name: steel-4
storey_heights: [180 in, 156 in, 156 in, 156 in]
bay_widths: [240 in, 240 in, 240 in]
floor_weights: [719.9 kip, 708 kip, 708 kip, 668.9 kip]

sections:  # hinges are derived from the shape and the grade; add `hinge: {...}` to a section to replace any value
  lower-column:
    steel: {shape: W24x103, grade: A992}  # A992 is expected to yield at 55 ksi
  lower-inner-column:
    steel: {shape: W24x103, grade: A992, doubler_thickness: 7.9 mm}
  upper-column:
    steel: {shape: W24x62, grade: A992}
  upper-inner-column:
    steel: {shape: W24x62, grade: A992, doubler_thickness: 7.9 mm}
  lower-beam:
    steel: {shape: W21x73, grade: A992}
  upper-beam:
    steel: {shape: W21x57, grade: A992, unbraced_length: 67 in}  # the longest that AISC 341 allows

columns:  # a later rule changes only what it names
  - {section: lower-column, storeys: [1, 2, 3]}
  - {section: lower-inner-column, storeys: [1, 2, 3], lines: [2, 3]}
  - {section: upper-column, storeys: [4]}
  - {section: upper-inner-column, storeys: [4], lines: [2, 3]}
  - {splice: {section: upper-column}, storeys: [3]}  # halfway up, unless given a `height`
  - {splice: {section: upper-inner-column}, storeys: [3], lines: [2, 3]}
beams:
  - {section: lower-beam, storeys: [1, 2]}
  - {section: upper-beam, storeys: [3, 4]}
  - connection: {reduced_beam_section: {cut_ratio: 0.25}}  # or `side_plate`, or `welded`

gravity:  # the frame is on the perimeter, and other columns carry most of the load
  joint_loads: [28.75 kip, 28.23 kip, 28.23 kip, 23.31 kip]
  by_line:
    - {lines: [2, 3], joint_loads: [43.13 kip, 42.34 kip, 42.34 kip, 34.97 kip]}
  leaning_loads: [693.45 kip, 689.78 kip, 689.78 kip, 620.89 kip]

modelling:
  panel_zones: true       # the joints deform and yield in shear
  steel_columns: hinges   # or `fibres`
