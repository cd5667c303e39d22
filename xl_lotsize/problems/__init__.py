"""From cells to problems that a model can take."""
