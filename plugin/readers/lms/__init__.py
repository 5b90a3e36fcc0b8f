"""The tables of the FCC's Licensing and Management System that add to a station's record."""
