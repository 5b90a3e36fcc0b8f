"""The items that the exhibit's pages are made of."""
