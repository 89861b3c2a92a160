"""A simulation and hardware-in-the-loop testbench for myoelectric control."""
