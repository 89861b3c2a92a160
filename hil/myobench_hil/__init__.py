"""Hardware in the loop: serial boards, their emulator, servos and the live panel."""
