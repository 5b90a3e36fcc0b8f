"""What the preparer sees of the exhibit before it is made."""
