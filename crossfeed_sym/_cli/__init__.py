"""The crossfeed command: argument handling only."""
