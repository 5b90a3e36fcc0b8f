"""What the panel adds to the map canvas: its scale, the position of the cursor, and what a station is."""
