"""The exhibit's sections, each laid out on its pages."""
