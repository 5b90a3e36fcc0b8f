"""The panel, its map tool and its dialogs."""
