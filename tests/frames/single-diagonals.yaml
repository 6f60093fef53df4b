storey_heights: [3.4 m, 3.4 m, 3.4 m]
bay_widths: [5 m, 5 m]
area_loads: {dead: 6 kPa, live: 2 kPa, gravity_width: 4 m, mass_width: 8 m}
sections:
  c: {steel: {shape: UC254x254x89, grade: S355}}
  b: {steel: {shape: UB457x191x67, grade: S355, unbraced_length: 2 m}}
  x: {steel: {shape: Pipe5STD, grade: A500-C}}
columns: [{section: c}]
beams: [{section: b, connection: pinned}]
braces: [{section: x, bays: [1], layout: reverse_diagonal}]
