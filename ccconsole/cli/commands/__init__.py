"""One module for each command. Each has HELP, EXAMPLES, `configure(parser)` and `run(args)`."""
