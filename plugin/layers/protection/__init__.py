"""The results of contour protection, as layers."""
