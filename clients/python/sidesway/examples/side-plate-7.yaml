# A seven-storey special steel moment frame with side-plate connections and fibre box columns.
# It is a frame of the steel study: one of two perimeter frames of an office 15 m square. An archetype, not a design.
name: side-plate-7
storey_heights: [4 m, 3 m, 3 m, 3 m, 3 m, 3 m, 3 m]
bay_widths: [5 m, 5 m, 5 m]

# Sized by `sidesway size`. Hinges come from the shapes and the grade.
sections:
  beam-1-3:
    steel: {shape: IPE400, grade: ST-37, modulus: 206 GPa}
  beam-4-6:
    steel: {shape: IPE360, grade: ST-37, modulus: 206 GPa}
  beam-7:
    steel: {shape: IPE240, grade: ST-37, modulus: 206 GPa}
  exterior-column-1-3:
    steel:
      box: {depth: 300 mm, thickness: 15 mm}
      grade: ST-37
      modulus: 206 GPa
  exterior-column-4-6:
    steel:
      box: {depth: 280 mm, thickness: 14 mm}
      grade: ST-37
      modulus: 206 GPa
  exterior-column-7:
    steel:
      box: {depth: 240 mm, thickness: 12 mm}
      grade: ST-37
      modulus: 206 GPa
  interior-column-1-3:
    steel:
      box: {depth: 360 mm, thickness: 18 mm}
      grade: ST-37
      modulus: 206 GPa
  interior-column-4-6:
    steel:
      box: {depth: 340 mm, thickness: 17 mm}
      grade: ST-37
      modulus: 206 GPa
  interior-column-7:
    steel:
      box: {depth: 300 mm, thickness: 15 mm}
      grade: ST-37
      modulus: 206 GPa

# Below, the last beam rule gives every beam its connection; `side_plate: {}` takes the defaults.
columns:
  - {section: exterior-column-1-3, storeys: [1, 2, 3], lines: [1, 4]}
  - {section: interior-column-1-3, storeys: [1, 2, 3], lines: [2, 3]}
  - {section: exterior-column-4-6, storeys: [4, 5, 6], lines: [1, 4]}
  - {section: interior-column-4-6, storeys: [4, 5, 6], lines: [2, 3]}
  - {section: exterior-column-7, storeys: [7], lines: [1, 4]}
  - {section: interior-column-7, storeys: [7], lines: [2, 3]}
beams:
  - {section: beam-1-3, storeys: [1, 2, 3]}
  - {section: beam-4-6, storeys: [4, 5, 6]}
  - {section: beam-7, storeys: [7]}
  - {connection: {side_plate: {}}}

# `steel_columns: hinges` runs about twice as fast, and lets the columns deteriorate.
modelling: {rigid_joints: true, steel_columns: fibres}

# The beams carry the gravity width. The rest of the mass width is on the leaning column.
area_loads: {dead: [6 kPa], live: [2.5 kPa], gravity_width: 2.5 m, mass_width: 7.5 m}

# The study's own coefficient, with the drift rules of UBC 97 for R = 8.5.
# `sidesway size` chooses the sections afresh from this block, and a pushover takes its design base shear from it.
design:
  seismic_coefficient: 0.086
  system: special
  steel: {grade: ST-37, modulus: 206 GPa, beam_series: IPE, column_series: box}
  deflection_amplification: 5.95
  drift_limit_ratio: 0.02
