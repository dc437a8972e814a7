"""One module a subcommand, with `add_arguments(parser)` and `run(options)`. Heavy imports wait until `run`."""
