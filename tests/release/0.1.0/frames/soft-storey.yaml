# A five-storey steel frame with a soft and weak ground storey: it is tall, and the braces stop above it.
name: soft-storey

# Try `sidesway stiffness FILE --method all`, then `sidesway pushover FILE`.
storey_heights: [5 m, 3.4 m, 3.4 m, 3.4 m, 3.4 m]
bay_widths: [6 m, 6 m, 6 m]
floor_weights: [1100 kN, 1100 kN, 1100 kN, 1100 kN, 900 kN]

sections:
  column:
    elastic: {modulus: 200 GPa, area: 200 cm^2, inertia: 58000 cm^4}
    # Storey strength and every nonlinear analysis need the hinges. Stiffness does not.
    hinge: {yield_moment: 950 kN*m, peak_ratio: 1.1, plastic_rotation: 0.025 rad, post_peak_rotation: 0.2 rad,
            residual_ratio: 0.4, ultimate_rotation: 0.2 rad, deterioration: 1.2}
  beam:
    elastic: {modulus: 200 GPa, area: 115 cm^2, inertia: 48000 cm^4}
    hinge: {yield_moment: 680 kN*m, peak_ratio: 1.1, plastic_rotation: 0.03 rad, post_peak_rotation: 0.2 rad,
            residual_ratio: 0.4, ultimate_rotation: 0.2 rad, deterioration: 1.2}
  brace:
    elastic: {modulus: 200 GPa, area: 30 cm^2}
    axial: {tension: 1000 kN, compression: 400 kN}

columns:
  - section: column
beams:
  - section: beam

# Add storey 1 to this list, and see what the verdicts become. Layouts: diagonal, reverse_diagonal, x, chevron.
braces:
  - {section: brace, layout: x, bays: [2], storeys: [2, 3, 4, 5]}

# Other ways to make a storey irregular:
#   columns: - {omit: true, storeys: [1], lines: [2]}     a column left out
#   setbacks: - {storeys: [4, 5], bays: [3]}              upper storeys without a bay
#   walls: - {section: NAME, bays: [2], storeys: [2, 3]}  a wall that stops above the ground

gravity:
  beam_loads: 20 kN/m
  leaning_loads: [740 kN, 740 kN, 740 kN, 740 kN, 540 kN]

material: steel
