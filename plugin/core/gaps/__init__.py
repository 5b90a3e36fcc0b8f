"""Stations that may be absent: what a study needs, what the data holds of each place, and the gaps between."""
