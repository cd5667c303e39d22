"""The commands of `xl-lotsize`. Each has `add_to(commands)` and `run(arguments) -> exit code`."""
