# A four-storey steel moment frame from catalogue sections, with reduced beam sections (after Elkady and Lignos).
name: steel-4
storey_heights: [180 in, 156 in, 156 in, 156 in]
bay_widths: [240 in, 240 in, 240 in]
floor_weights: [719.9 kip, 708 kip, 708 kip, 668.9 kip]

sections:  # hinges are derived from the shape and the grade; add `hinge: {...}` to a section to replace any value
  lower-column:
    steel: {shape: W24x103, grade: A992}  # A992 is expected to yield at 55 ksi
  upper-column:
    steel: {shape: W24x62, grade: A992}
  lower-beam:
    steel: {shape: W21x73, grade: A992}
  upper-beam:
    steel: {shape: W21x57, grade: A992}

columns:  # the original is spliced halfway up storey 3, but here a storey has one section
  - {section: lower-column, storeys: [1, 2, 3]}
  - {section: upper-column, storeys: [4]}
beams:
  - {section: lower-beam, storeys: [1, 2]}
  - {section: upper-beam, storeys: [3, 4]}
  - connection: {reduced_beam_section: {}}  # or `side_plate: {}`, or `welded: {}`

gravity:  # 3236 kip in all; the frame is on the perimeter, and other columns carry most of it
  joint_loads: [25 kip]
  leaning_loads: [731 kip, 717 kip, 717 kip, 671 kip]

modelling:
  panel_zones: true       # the joints deform and yield in shear
  steel_columns: hinges   # or `fibres`
