"""Outlines of communities and points of population, from the Census Bureau or from the user's layers."""
