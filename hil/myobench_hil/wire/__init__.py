"""Bytes on a serial line: the port, fixed-size frames, and what unreadable bytes may be."""
