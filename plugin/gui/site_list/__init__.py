"""The list of sites: what works at each, and what is done to many at once."""
