"""A study as a document: what the user made, the files that keep it, and the layers that show it."""
