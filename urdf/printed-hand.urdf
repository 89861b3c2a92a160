<?xml version="1.0"?>
<!--
  A printed hand with a servo for each finger and one that turns the forearm. It stands upright.
  Only that arrangement is published. Estimates: every length, mass and range; the servos' speed
  and torque, which are those of an MG996R at 4.8 V; and the inertias, which are those of uniform
  solids. A tendon bends both joints of a finger, so each has half of the servo's torque, and
  0.0003 kg m2 more inertia for its gears.
-->
<robot name="printed-hand">
  <material name="carbon"><color rgba="0.25 0.27 0.31 1"/></material>
  <material name="pad"><color rgba="0.45 0.48 0.52 1"/></material>
  <material name="ring"><color rgba="0.2 0.55 0.9 1"/></material>
  <material name="shell"><color rgba="0.9 0.9 0.87 1"/></material>

  <link name="base">
    <inertial>
      <origin xyz="0 0 0.04556"/><mass value="0.4"/>
      <inertia ixx="0.000547" iyy="0.000547" izz="0.000349" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.005"/><geometry><cylinder radius="0.055" length="0.01"/></geometry><material name="pad"/></visual>
    <visual><origin xyz="0 0 0.055"/><geometry><cylinder radius="0.038" length="0.09"/></geometry><material name="carbon"/></visual>
    <collision><origin xyz="0 0 0.005"/><geometry><cylinder radius="0.055" length="0.01"/></geometry></collision>
    <collision><origin xyz="0 0 0.055"/><geometry><cylinder radius="0.038" length="0.09"/></geometry></collision>
  </link>

  <joint name="forearm" type="revolute">
    <parent link="base"/><child link="palm"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 0 1"/><limit lower="-1.5708" upper="1.5708" velocity="5.51157" effort="0.92"/>
  </joint>

  <link name="palm">
    <inertial>
      <origin xyz="0 0 0.06791"/><mass value="0.2"/>
      <inertia ixx="0.000364" iyy="0.00029" izz="0.000108" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.004"/><geometry><cylinder radius="0.039" length="0.008"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.025"/><geometry><cylinder radius="0.026" length="0.04"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0.088"/><geometry><box size="0.024 0.084 0.09"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.025"/><geometry><cylinder radius="0.026" length="0.04"/></geometry></collision>
    <collision><origin xyz="0 0 0.088"/><geometry><box size="0.024 0.084 0.09"/></geometry></collision>
  </link>

  <joint name="index" type="revolute">
    <parent link="palm"/><child link="index_base"/>
    <origin xyz="0 0.0315 0.136"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="index_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.021"/><mass value="0.012"/>
      <inertia ixx="0.000302" iyy="0.000302" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.021"/><geometry><box size="0.015 0.017 0.042"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.021"/><geometry><box size="0.015 0.017 0.042"/></geometry></collision>
  </link>

  <joint name="index_tip" type="revolute">
    <parent link="index_base"/><child link="index_end"/>
    <origin xyz="0 0 0.042"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="index_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.0189"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.0189"/><geometry><box size="0.013 0.016 0.0378"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0189"/><geometry><box size="0.013 0.016 0.0378"/></geometry></collision>
  </link>

  <joint name="middle" type="revolute">
    <parent link="palm"/><child link="middle_base"/>
    <origin xyz="0 0.0105 0.136"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="middle_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.023"/><mass value="0.012"/>
      <inertia ixx="0.000302" iyy="0.000302" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.023"/><geometry><box size="0.015 0.017 0.046"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.023"/><geometry><box size="0.015 0.017 0.046"/></geometry></collision>
  </link>

  <joint name="middle_tip" type="revolute">
    <parent link="middle_base"/><child link="middle_end"/>
    <origin xyz="0 0 0.046"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="middle_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.0207"/><mass value="0.01"/>
      <inertia ixx="0.000302" iyy="0.000302" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.0207"/><geometry><box size="0.013 0.016 0.0414"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0207"/><geometry><box size="0.013 0.016 0.0414"/></geometry></collision>
  </link>

  <joint name="ring" type="revolute">
    <parent link="palm"/><child link="ring_base"/>
    <origin xyz="0 -0.0105 0.136"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="ring_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.0215"/><mass value="0.012"/>
      <inertia ixx="0.000302" iyy="0.000302" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.0215"/><geometry><box size="0.015 0.017 0.043"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0215"/><geometry><box size="0.015 0.017 0.043"/></geometry></collision>
  </link>

  <joint name="ring_tip" type="revolute">
    <parent link="ring_base"/><child link="ring_end"/>
    <origin xyz="0 0 0.043"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="ring_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.01935"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.01935"/><geometry><box size="0.013 0.016 0.0387"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.01935"/><geometry><box size="0.013 0.016 0.0387"/></geometry></collision>
  </link>

  <joint name="little" type="revolute">
    <parent link="palm"/><child link="little_base"/>
    <origin xyz="0 -0.0315 0.136"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="little_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.017"/><mass value="0.012"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.017"/><geometry><box size="0.015 0.017 0.034"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.017"/><geometry><box size="0.015 0.017 0.034"/></geometry></collision>
  </link>

  <joint name="little_tip" type="revolute">
    <parent link="little_base"/><child link="little_end"/>
    <origin xyz="0 0 0.034"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="little_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.0153"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.0153"/><geometry><box size="0.013 0.016 0.0306"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0153"/><geometry><box size="0.013 0.016 0.0306"/></geometry></collision>
  </link>

  <joint name="thumb" type="revolute">
    <parent link="palm"/><child link="thumb_base"/>
    <origin xyz="0.012 0.046 0.07" rpy="-0.75 0.45 -0.25"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="thumb_base">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.02"/><mass value="0.012"/>
      <inertia ixx="0.000302" iyy="0.000302" izz="0.000301" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.009" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.02"/><geometry><box size="0.015 0.017 0.04"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.02"/><geometry><box size="0.015 0.017 0.04"/></geometry></collision>
  </link>

  <joint name="thumb_tip" type="revolute">
    <parent link="thumb_base"/><child link="thumb_end"/>
    <origin xyz="0 0 0.04"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.5708" velocity="5.51157" effort="0.46"/>
  </joint>

  <link name="thumb_end">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0 0 0.018"/><mass value="0.01"/>
      <inertia ixx="0.000301" iyy="0.000301" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.019"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 0.018"/><geometry><box size="0.013 0.016 0.036"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.018"/><geometry><box size="0.013 0.016 0.036"/></geometry></collision>
  </link>

  <joint name="tool" type="fixed">
    <parent link="palm"/><child link="end_effector"/>
    <origin xyz="0.03 0 0.11"/>
  </joint>

  <link name="end_effector">
    <inertial>
      <origin xyz="0 0 0"/><mass value="0"/>
      <inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
</robot>
