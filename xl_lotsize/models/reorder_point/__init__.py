"""Sadeghian's reorder point without costs."""
