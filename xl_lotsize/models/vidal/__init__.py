"""Vidal's lot sizes for demand with step densities."""
