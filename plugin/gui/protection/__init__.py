"""Contour protection in the panel: settling findings by contours, and what would work."""
