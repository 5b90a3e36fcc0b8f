"""Contour protection: what contours settle that distance cannot, and what power or pattern would work."""
