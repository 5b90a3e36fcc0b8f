"""Contours as layers, and layers as transmitters."""
