"""Which column of a user's table holds which field, settled from its heading and its values together."""
