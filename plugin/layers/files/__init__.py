"""Writing files so that no failure harms one that is there, and no output takes the place of an input."""
