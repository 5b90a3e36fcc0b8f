"""Contours on the FCC's curves. Start at `transmitter.py`."""
