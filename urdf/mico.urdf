<?xml version="1.0"?>
<!--
  The Kinova MICO, model m1n6s200.
  From Kinova's robot description (kinova-ros, BSD licence): joint frames, ranges, speeds, torques
  and masses.
  Estimates: every shape, friction, and the inertias, which are those of uniform solids. Each
  finger link has 0.001 kg m2 more, for the geared motor behind it.
-->
<robot name="mico">
  <material name="carbon"><color rgba="0.25 0.27 0.31 1"/></material>
  <material name="pad"><color rgba="0.45 0.48 0.52 1"/></material>
  <material name="ring"><color rgba="0.2 0.55 0.9 1"/></material>
  <material name="shell"><color rgba="0.9 0.9 0.87 1"/></material>

  <link name="base">
    <inertial>
      <origin xyz="0 0 0.07184"/><mass value="0.46784"/>
      <inertia ixx="0.00119" iyy="0.00119" izz="0.000435" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.006"/><geometry><cylinder radius="0.055" length="0.012"/></geometry><material name="pad"/></visual>
    <visual><origin xyz="0 0 0.082"/><geometry><cylinder radius="0.041" length="0.14"/></geometry><material name="carbon"/></visual>
    <collision><origin xyz="0 0 0.006"/><geometry><cylinder radius="0.055" length="0.012"/></geometry></collision>
    <collision><origin xyz="0 0 0.082"/><geometry><cylinder radius="0.041" length="0.14"/></geometry></collision>
  </link>

  <joint name="joint_1" type="continuous">
    <parent link="base"/><child link="link_1"/>
    <origin xyz="0 0 0.15675" rpy="0 3.14159265359 0"/>
    <axis xyz="0 0 1"/><limit velocity="0.62832" effort="40"/>
  </joint>

  <link name="link_1">
    <inertial>
      <origin xyz="0 -0.00745 -0.07761"/><mass value="0.7477"/>
      <inertia ixx="0.00151" iyy="0.00151" izz="0.000586" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.043" length="0.012"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 -0.055"/><geometry><cylinder radius="0.038" length="0.1"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 -0.021 -0.11875" rpy="1.5708 0 0"/><geometry><cylinder radius="0.042" length="0.045"/></geometry><material name="carbon"/></visual>
    <collision><origin xyz="0 0 -0.055"/><geometry><cylinder radius="0.038" length="0.1"/></geometry></collision>
    <collision><origin xyz="0 -0.021 -0.11875" rpy="1.5708 0 0"/><geometry><cylinder radius="0.042" length="0.045"/></geometry></collision>
  </link>

  <joint name="joint_2" type="revolute">
    <parent link="link_1"/><child link="link_2"/>
    <origin xyz="0 0.0016 -0.11875" rpy="-1.57079632679 0 3.14159265359"/>
    <axis xyz="0 0 1"/><limit lower="0.87266" upper="5.41052" velocity="0.62832" effort="80"/>
  </joint>

  <link name="link_2">
    <inertial>
      <origin xyz="0 -0.145 -0.02652"/><mass value="0.85968"/>
      <inertia ixx="0.0123" iyy="0.000377" izz="0.0125" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.044" length="0.012"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 -0.025"/><geometry><cylinder radius="0.042" length="0.04"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 -0.145 -0.028"/><geometry><box size="0.052 0.29 0.03"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 -0.29 -0.025"/><geometry><cylinder radius="0.042" length="0.04"/></geometry><material name="carbon"/></visual>
    <collision><origin xyz="0 0 -0.025"/><geometry><cylinder radius="0.042" length="0.04"/></geometry></collision>
    <collision><origin xyz="0 -0.145 -0.028"/><geometry><box size="0.052 0.29 0.03"/></geometry></collision>
    <collision><origin xyz="0 -0.29 -0.025"/><geometry><cylinder radius="0.042" length="0.04"/></geometry></collision>
  </link>

  <joint name="joint_3" type="revolute">
    <parent link="link_2"/><child link="link_3"/>
    <origin xyz="0 -0.29 0" rpy="0 3.14159265359 0"/>
    <axis xyz="0 0 1"/><limit lower="0.61087" upper="5.67232" velocity="0.62832" effort="40"/>
  </joint>

  <link name="link_3">
    <inertial>
      <origin xyz="0 0.03924 -0.01581"/><mass value="0.606"/>
      <inertia ixx="0.00128" iyy="0.000346" izz="0.00133" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.044" length="0.012"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 -0.025"/><geometry><cylinder radius="0.042" length="0.04"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 0.07 -0.0086" rpy="1.5708 0 0"/><geometry><cylinder radius="0.03" length="0.1"/></geometry><material name="carbon"/></visual>
    <collision><origin xyz="0 0 -0.025"/><geometry><cylinder radius="0.042" length="0.04"/></geometry></collision>
    <collision><origin xyz="0 0.07 -0.0086" rpy="1.5708 0 0"/><geometry><cylinder radius="0.03" length="0.1"/></geometry></collision>
  </link>

  <joint name="joint_4" type="continuous">
    <parent link="link_3"/><child link="link_4"/>
    <origin xyz="0 0.1231 -0.0086" rpy="-1.57079632679 0 3.14159265359"/>
    <axis xyz="0 0 1"/><limit velocity="0.83776" effort="20"/>
  </joint>

  <link name="link_4">
    <inertial>
      <origin xyz="0 -0.00925 -0.03742"/><mass value="0.426367"/>
      <inertia ixx="0.000305" iyy="0.000286" izz="0.000224" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.033" length="0.012"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 -0.0214"/><geometry><cylinder radius="0.031" length="0.04"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 0 -0.04276"/><geometry><sphere radius="0.031"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 -0.0185 -0.05345" rpy="-1.0472 0 0"/><geometry><cylinder radius="0.031" length="0.04"/></geometry><material name="carbon"/></visual>
    <collision><origin xyz="0 0 -0.0214"/><geometry><cylinder radius="0.031" length="0.04"/></geometry></collision>
    <collision><origin xyz="0 -0.0185 -0.05345" rpy="-1.0472 0 0"/><geometry><cylinder radius="0.031" length="0.04"/></geometry></collision>
  </link>

  <joint name="joint_5" type="continuous">
    <parent link="link_4"/><child link="link_5"/>
    <origin xyz="0 -0.03703 -0.06414" rpy="1.0471975512 0 3.14159265359"/>
    <axis xyz="0 0 1"/><limit velocity="0.83776" effort="20"/>
  </joint>

  <link name="link_5">
    <inertial>
      <origin xyz="0 -0.00925 -0.03742"/><mass value="0.426367"/>
      <inertia ixx="0.000305" iyy="0.000286" izz="0.000224" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.033" length="0.012"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 -0.0214"/><geometry><cylinder radius="0.031" length="0.04"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 0 -0.04276"/><geometry><sphere radius="0.031"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 -0.0185 -0.05345" rpy="-1.0472 0 0"/><geometry><cylinder radius="0.031" length="0.04"/></geometry><material name="carbon"/></visual>
    <collision><origin xyz="0 0 -0.0214"/><geometry><cylinder radius="0.031" length="0.04"/></geometry></collision>
    <collision><origin xyz="0 -0.0185 -0.05345" rpy="-1.0472 0 0"/><geometry><cylinder radius="0.031" length="0.04"/></geometry></collision>
  </link>

  <joint name="joint_6" type="continuous">
    <parent link="link_5"/><child link="hand"/>
    <origin xyz="0 -0.03703 -0.06414" rpy="1.0471975512 0 3.14159265359"/>
    <axis xyz="0 0 1"/><limit velocity="0.83776" effort="20"/>
  </joint>

  <link name="hand">
    <inertial>
      <origin xyz="0 0 -0.06382"/><mass value="0.78"/>
      <inertia ixx="0.00111" iyy="0.000954" izz="0.000539" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.033" length="0.012"/></geometry><material name="ring"/></visual>
    <visual><origin xyz="0 0 -0.035"/><geometry><cylinder radius="0.033" length="0.06"/></geometry><material name="carbon"/></visual>
    <visual><origin xyz="0 0 -0.088"/><geometry><box size="0.052 0.084 0.056"/></geometry><material name="carbon"/></visual>
    <collision><origin xyz="0 0 -0.035"/><geometry><cylinder radius="0.033" length="0.06"/></geometry></collision>
    <collision><origin xyz="0 0 -0.088"/><geometry><box size="0.052 0.084 0.056"/></geometry></collision>
  </link>

  <joint name="tool" type="fixed">
    <parent link="hand"/><child link="end_effector"/>
    <origin xyz="0 0 -0.16" rpy="3.14159265359 0 1.57079632679"/>
  </joint>

  <link name="end_effector">
    <inertial>
      <origin xyz="0 0 0"/><mass value="0"/>
      <inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="finger_1" type="revolute">
    <parent link="hand"/><child link="finger_link_1"/>
    <origin xyz="-0.0025 0.03095 -0.11482" rpy="-1.57079632679 0.64926 1.57079632679"/>
    <axis xyz="0 0 1"/><limit lower="0" upper="1.51" velocity="1" effort="2"/>
  </joint>

  <link name="finger_link_1">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0.022 -0.0015 0"/><mass value="0.01"/>
      <inertia ixx="0.001" iyy="0.001" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.022 -0.0015 0"/><geometry><box size="0.046 0.012 0.024"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.009" length="0.028"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0.022 -0.0015 0"/><geometry><box size="0.046 0.012 0.024"/></geometry></collision>
  </link>

  <joint name="fingertip_1" type="revolute">
    <parent link="finger_link_1"/><child link="fingertip_link_1"/>
    <origin xyz="0.044 -0.003 0"/>
    <axis xyz="0 0 1"/><limit lower="0" upper="2" velocity="1" effort="2"/>
  </joint>

  <link name="fingertip_link_1">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0.021 0 0"/><mass value="0.01"/>
      <inertia ixx="0.001" iyy="0.001" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.021 0 0"/><geometry><box size="0.042 0.01 0.022"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.007" length="0.026"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0.021 0 0"/><geometry><box size="0.042 0.01 0.022"/></geometry></collision>
  </link>

  <joint name="finger_2" type="revolute">
    <parent link="hand"/><child link="finger_link_2"/>
    <origin xyz="-0.0025 -0.03095 -0.11482" rpy="-1.57079632679 0.64926 -1.57079632679"/>
    <axis xyz="0 0 1"/><limit lower="0" upper="1.51" velocity="1" effort="2"/>
  </joint>

  <link name="finger_link_2">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0.022 -0.0015 0"/><mass value="0.01"/>
      <inertia ixx="0.001" iyy="0.001" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.022 -0.0015 0"/><geometry><box size="0.046 0.012 0.024"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.009" length="0.028"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0.022 -0.0015 0"/><geometry><box size="0.046 0.012 0.024"/></geometry></collision>
  </link>

  <joint name="fingertip_2" type="revolute">
    <parent link="finger_link_2"/><child link="fingertip_link_2"/>
    <origin xyz="0.044 -0.003 0"/>
    <axis xyz="0 0 1"/><limit lower="0" upper="2" velocity="1" effort="2"/>
  </joint>

  <link name="fingertip_link_2">
    <contact><lateral_friction value="1.0"/></contact>
    <inertial>
      <origin xyz="0.021 0 0"/><mass value="0.01"/>
      <inertia ixx="0.001" iyy="0.001" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.021 0 0"/><geometry><box size="0.042 0.01 0.022"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.007" length="0.026"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0.021 0 0"/><geometry><box size="0.042 0.01 0.022"/></geometry></collision>
  </link>
</robot>
