name: two-storey-hinges
storey_heights: [4.572 m, 3.6576 m]
bay_widths: [9.144 m]
floor_weights: [2379.7985641643675 kN, 2335.3163480117624 kN]
sections:
  beam:
    elastic: {modulus: 199.94796150188248 GPa, area: 193.548 cm^2, inertia: 150675.7760672 cm^4}
    hinge:
      yield_moment: 1235.8280599040715 kN*m
      peak_ratio: 1.05
      plastic_rotation: 0.02 rad
      post_peak_rotation: 0.16 rad
      residual_ratio: 0.4
      ultimate_rotation: 0.4 rad
      deterioration: 1000
  column:
    elastic: {modulus: 199.94796150188248 GPa, area: 248.3866 cm^2, inertia: 167325.0330912 cm^4}
    hinge:
      yield_moment: 2299.241270712 kN*m
      peak_ratio: 1.05
      plastic_rotation: 0.025 rad
      post_peak_rotation: 0.3 rad
      residual_ratio: 0.4
      ultimate_rotation: 0.4 rad
      deterioration: 1000
columns:
  - {section: column}
beams:
  - {section: beam}
gravity:
  joint_loads: [304.65869842919166 kN, 297.3413738720881 kN]
  leaning_loads: [1770.4811673059843 kN, 1740.6336002675863 kN]
damping: {ratio: 0.02, modes: [1, 2]}
modelling: {rigid_floors: true, rigid_joints: false, shear_deformation: false, p_delta: true}
