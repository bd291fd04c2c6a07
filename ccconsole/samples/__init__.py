"""Generated messages, for the demo, the tests and the benchmarks."""
