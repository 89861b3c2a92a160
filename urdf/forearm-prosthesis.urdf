<?xml version="1.0"?>
<!--
  A hand and forearm with four driven joints, hung from a stand.
  Published: about 40 cm long and 8 cm across; the elbow turns 90 degrees, the wrist 180, the
  forearm 360 (software limits it further) and each finger joint 90.
  Estimates: the other lengths, the masses, the motors' speeds and torques, and the inertias,
  which are those of uniform solids. Each finger link has 0.0003 kg m2 more, for its gears.
-->
<robot name="forearm-prosthesis">
  <material name="metal"><color rgba="0.72 0.75 0.79 1"/></material>
  <material name="pad"><color rgba="0.45 0.48 0.52 1"/></material>
  <material name="ring"><color rgba="0.2 0.55 0.9 1"/></material>
  <material name="shell"><color rgba="0.9 0.9 0.87 1"/></material>

  <link name="stand">
    <inertial>
      <origin xyz="0 0 0.04792"/><mass value="1"/>
      <inertia ixx="0.00605" iyy="0.00563" izz="0.00321" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.006"/><geometry><box size="0.16 0.14 0.012"/></geometry><material name="pad"/></visual>
    <visual><origin xyz="0 -0.046 0.115"/><geometry><box size="0.05 0.008 0.21"/></geometry><material name="metal"/></visual>
    <visual><origin xyz="0 0.046 0.115"/><geometry><box size="0.05 0.008 0.21"/></geometry><material name="metal"/></visual>
    <collision><origin xyz="0 0 0.006"/><geometry><box size="0.16 0.14 0.012"/></geometry></collision>
    <collision><origin xyz="0 -0.046 0.115"/><geometry><box size="0.05 0.008 0.21"/></geometry></collision>
    <collision><origin xyz="0 0.046 0.115"/><geometry><box size="0.05 0.008 0.21"/></geometry></collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="stand"/><child link="socket"/>
    <origin xyz="0 0 0.2"/>
    <axis xyz="0 -1 0"/><limit lower="0" upper="1.5708" velocity="2.0944" effort="6"/>
  </joint>

  <link name="socket">
    <inertial>
      <origin xyz="0.06 0 0"/><mass value="0.3"/>
      <inertia ixx="0.00024" iyy="0.00037" izz="0.00037" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.034" length="0.106"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0.06 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.04" length="0.1"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0.06 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.04" length="0.1"/></geometry></collision>
  </link>

  <joint name="forearm" type="revolute">
    <parent link="socket"/><child link="forearm_shell"/>
    <origin xyz="0.11 0 0" rpy="0 1.57079632679 0"/>
    <axis xyz="0 0 1"/><limit lower="-3.14159" upper="3.14159" velocity="3.14159" effort="1.5"/>
  </joint>

  <link name="forearm_shell">
    <inertial>
      <origin xyz="0 0 0.058"/><mass value="0.25"/>
      <inertia ixx="0.000316" iyy="0.000316" izz="0.000128" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.041" length="0.008"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.058"/><geometry><cylinder radius="0.032" length="0.11"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.058"/><geometry><cylinder radius="0.032" length="0.11"/></geometry></collision>
  </link>

  <joint name="wrist" type="revolute">
    <parent link="forearm_shell"/><child link="palm"/>
    <origin xyz="0 0 0.128"/>
    <axis xyz="0 1 0"/><limit lower="-1.5708" upper="1.5708" velocity="3.14159" effort="1.5"/>
  </joint>

  <link name="palm">
    <inertial>
      <origin xyz="0 0 0.05"/><mass value="0.15"/>
      <inertia ixx="0.00015" iyy="7.64e-05" izz="8.6e-05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.018" length="0.06"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.05"/><geometry><box size="0.022 0.08 0.075"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.05"/><geometry><box size="0.022 0.08 0.075"/></geometry></collision>
  </link>

  <joint name="index" type="revolute">
    <parent link="palm"/><child link="index_base"/>
    <origin xyz="0 0.03 0.09"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="index_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.019"/><mass value="0.012"/>
      <inertia ixx="0.000302" iyy="0.000302" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.019"/><geometry><box size="0.015 0.017 0.038"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.019"/><geometry><box size="0.015 0.017 0.038"/></geometry></collision>
  </link>

  <joint name="index_tip" type="revolute">
    <parent link="index_base"/><child link="index_end"/>
    <origin xyz="0 0 0.038"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="index_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.0171"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.0171"/><geometry><box size="0.013 0.016 0.0342"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0171"/><geometry><box size="0.013 0.016 0.0342"/></geometry></collision>
  </link>

  <joint name="middle" type="revolute">
    <parent link="palm"/><child link="middle_base"/>
    <origin xyz="0 0.01 0.09"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="middle_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.02"/><mass value="0.012"/>
      <inertia ixx="0.000302" iyy="0.000302" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.02"/><geometry><box size="0.015 0.017 0.04"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.02"/><geometry><box size="0.015 0.017 0.04"/></geometry></collision>
  </link>

  <joint name="middle_tip" type="revolute">
    <parent link="middle_base"/><child link="middle_end"/>
    <origin xyz="0 0 0.04"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="middle_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.018"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.018"/><geometry><box size="0.013 0.016 0.036"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.018"/><geometry><box size="0.013 0.016 0.036"/></geometry></collision>
  </link>

  <joint name="ring" type="revolute">
    <parent link="palm"/><child link="ring_base"/>
    <origin xyz="0 -0.01 0.09"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="ring_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.019"/><mass value="0.012"/>
      <inertia ixx="0.000302" iyy="0.000302" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.019"/><geometry><box size="0.015 0.017 0.038"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.019"/><geometry><box size="0.015 0.017 0.038"/></geometry></collision>
  </link>

  <joint name="ring_tip" type="revolute">
    <parent link="ring_base"/><child link="ring_end"/>
    <origin xyz="0 0 0.038"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="ring_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.0171"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.0171"/><geometry><box size="0.013 0.016 0.0342"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0171"/><geometry><box size="0.013 0.016 0.0342"/></geometry></collision>
  </link>

  <joint name="little" type="revolute">
    <parent link="palm"/><child link="little_base"/>
    <origin xyz="0 -0.03 0.09"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="little_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.0155"/><mass value="0.012"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.0155"/><geometry><box size="0.015 0.017 0.031"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0155"/><geometry><box size="0.015 0.017 0.031"/></geometry></collision>
  </link>

  <joint name="little_tip" type="revolute">
    <parent link="little_base"/><child link="little_end"/>
    <origin xyz="0 0 0.031"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="little_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.01395"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.01395"/><geometry><box size="0.013 0.016 0.0279"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.01395"/><geometry><box size="0.013 0.016 0.0279"/></geometry></collision>
  </link>

  <joint name="thumb" type="revolute">
    <parent link="palm"/><child link="thumb_base"/>
    <origin xyz="0.011 0.044 0.032" rpy="-0.75 0.45 -0.25"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="thumb_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.017"/><mass value="0.012"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.017"/><geometry><box size="0.015 0.017 0.034"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.017"/><geometry><box size="0.015 0.017 0.034"/></geometry></collision>
  </link>

  <joint name="thumb_tip" type="revolute">
    <parent link="thumb_base"/><child link="thumb_end"/>
    <origin xyz="0 0 0.034"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="3.14159" effort="0.4"/>
  </joint>

  <link name="thumb_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.0153"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.0153"/><geometry><box size="0.013 0.016 0.0306"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0153"/><geometry><box size="0.013 0.016 0.0306"/></geometry></collision>
  </link>

  <joint name="tool" type="fixed">
    <parent link="palm"/><child link="end_effector"/>
    <origin xyz="0.03 0 0.07"/>
  </joint>

  <link name="end_effector">
    <inertial>
      <origin xyz="0 0 0"/><mass value="0"/>
      <inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
</robot>
