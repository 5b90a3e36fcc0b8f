"""The names of the curves. They are public, and are needed at QGIS's start, before the engine is loaded."""

F50_50, F50_10, F50_90 = "F(50,50)", "F(50,10)", "F(50,90)"
CURVES = (F50_50, F50_10, F50_90)
