"""From results to tables and charts, free of any host."""
