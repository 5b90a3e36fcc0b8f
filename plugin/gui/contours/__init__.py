"""The Antenna tab: terrain, antennas, contours and coverage of the community."""
