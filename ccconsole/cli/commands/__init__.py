"""One module for each command, with EXAMPLES, `configure(parser)` and `run(args)`. Its docstring is its help.

A new command also needs its line in `ccconsole.cli.main.COMMANDS`.
"""
