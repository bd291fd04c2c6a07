"""One module for each command. Each has EXAMPLES, `configure(parser)` and `run(args)`."""
