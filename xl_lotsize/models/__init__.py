"""The models: arrays in, a frozen result out, and no knowledge of cells."""
