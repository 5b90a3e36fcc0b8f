"""What leaves QGIS: the print layout of a filing exhibit, and the other exports."""
