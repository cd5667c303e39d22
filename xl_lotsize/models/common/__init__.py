"""What every model shares: checks on arguments, frozen results and the solver."""
