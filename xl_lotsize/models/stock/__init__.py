"""What the order-up-to models share: their problem, their exact search and their plan."""
