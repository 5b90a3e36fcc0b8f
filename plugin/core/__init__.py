"""The spacing engine. It knows neither Qt nor QGIS; degrees are NAD83, west negative, and distances km."""
