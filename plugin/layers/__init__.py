"""Stations, sites and results as QGIS layers: storage, styles, datums and the download."""
