"""The panel's side of the document: undo, opening and saving, recovery, and updating the stations."""
