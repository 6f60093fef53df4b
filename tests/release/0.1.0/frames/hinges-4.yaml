# A four-storey steel moment frame whose stiffnesses and hinges are given as numbers.
name: hinges-4

# Lists run from the ground up, and from left to right. Every quantity needs its unit: m, ft, kN, kip, tf ...
storey_heights: [4 m, 3.6 m, 3.6 m, 3.6 m]
bay_widths: [6 m, 6 m, 6 m]
# The seismic weight that this frame carries at each floor. One value would serve every floor.
floor_weights: [1600 kN, 1600 kN, 1600 kN, 1300 kN]

sections:
  lower-column:
    elastic: {modulus: 200 GPa, area: 280 cm^2, inertia: 110000 cm^4}
    # A hinge forms at each end of the member. Without `hinge`, the member never yields.
    hinge:
      yield_moment: 1300 kN*m
      peak_ratio: 1.1                # peak moment over yield moment
      plastic_rotation: 0.025 rad    # from yield to the peak
      post_peak_rotation: 0.2 rad    # from the peak to where the fall would reach zero
      residual_ratio: 0.4            # the moment that is left, over the yield moment
      ultimate_rotation: 0.2 rad     # where it breaks
      deterioration: 1.2             # the energy that it can dissipate, over the yield moment
  upper-column:
    elastic: {modulus: 200 GPa, area: 210 cm^2, inertia: 70000 cm^4}
    hinge: {yield_moment: 900 kN*m, peak_ratio: 1.1, plastic_rotation: 0.025 rad, post_peak_rotation: 0.2 rad,
            residual_ratio: 0.4, ultimate_rotation: 0.2 rad, deterioration: 1.2}
  lower-beam:
    elastic: {modulus: 200 GPa, area: 140 cm^2, inertia: 80000 cm^4}
    hinge: {yield_moment: 800 kN*m, peak_ratio: 1.1, plastic_rotation: 0.03 rad, post_peak_rotation: 0.2 rad,
            residual_ratio: 0.4, ultimate_rotation: 0.2 rad, deterioration: 1.2}
  upper-beam:
    elastic: {modulus: 200 GPa, area: 100 cm^2, inertia: 48000 cm^4}
    hinge: {yield_moment: 520 kN*m, peak_ratio: 1.1, plastic_rotation: 0.03 rad, post_peak_rotation: 0.2 rad,
            residual_ratio: 0.4, ultimate_rotation: 0.2 rad, deterioration: 1.2}

# A rule without `lines` or `bays` covers the whole storey. A beam belongs to the storey below it.
columns:
  - {section: lower-column, storeys: [1, 2]}
  - {section: upper-column, storeys: [3, 4]}
beams:
  - {section: lower-beam, storeys: [1, 2]}
  - {section: upper-beam, storeys: [3, 4]}

# Load on the frame's own beams, and the load of the rest of the floor, which leans on the frame.
gravity:
  beam_loads: 20 kN/m
  leaning_loads: [1240 kN, 1240 kN, 1240 kN, 940 kN]

damping: {ratio: 0.025}
material: steel
