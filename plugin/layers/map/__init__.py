"""What helps to find the way on the map: the ground under a study, and the marks on top of it."""
