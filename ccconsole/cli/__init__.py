"""The command line. `main` chooses the command, and `commands` has one module for each."""
