"""What was understood of a user's own file, shown before anything is stored."""
