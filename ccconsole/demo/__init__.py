"""Generated messages and scenarios, for the demo, the tests and the benchmarks."""
