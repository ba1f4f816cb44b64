"""Tools that the benchmarks share: inputs, timing, error measures and reporting."""
