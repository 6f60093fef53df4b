# The frame of the example steel-4 without its splices and loads by line, which the customary script lacks.
name: four-storey-steel
storey_heights: [180 in, 156 in, 156 in, 156 in]
bay_widths: [240 in, 240 in, 240 in]
floor_weights: [719.9 kip, 708 kip, 708 kip, 668.9 kip]

sections:
  lower-column:
    steel: {shape: W24x103, grade: A992}
  upper-column:
    steel: {shape: W24x62, grade: A992}
  lower-beam:
    steel: {shape: W21x73, grade: A992}
  upper-beam:
    steel: {shape: W21x57, grade: A992}

columns:
  - {section: lower-column, storeys: [1, 2, 3]}
  - {section: upper-column, storeys: [4]}
beams:
  - {section: lower-beam, storeys: [1, 2]}
  - {section: upper-beam, storeys: [3, 4]}
  - connection: {reduced_beam_section: {}}

gravity:
  joint_loads: [25 kip]
  leaning_loads: [731 kip, 717 kip, 717 kip, 671 kip]

modelling:
  panel_zones: true
  steel_columns: hinges
