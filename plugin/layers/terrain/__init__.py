"""Terrain from a raster or a download. Start at `raster.py` and `download.py`."""
