"""Decisions where demand moves between states."""
