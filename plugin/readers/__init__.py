"""FCC Query files and users' tables, read into stations and sites. OGR is used here, but not Qt or QGIS."""
