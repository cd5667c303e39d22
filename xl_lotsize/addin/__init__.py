"""The add-in in each host. A host has `install()`, `remove()` and `check()`, which return lines."""
