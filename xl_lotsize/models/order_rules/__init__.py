"""Plans whose orders are at least `min_order` and a multiple of `pack_size`."""
