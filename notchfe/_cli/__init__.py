"""The command line, one subcommand per module."""
