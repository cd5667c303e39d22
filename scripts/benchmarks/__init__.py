"""The benchmarks. Each compares the product with a peer or a baseline in the same run."""
