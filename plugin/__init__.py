"""Broadcast Spacing. Imports point one way: gui, processing -> exhibit -> layers -> readers -> core."""
