"""The public functions and their results: read the input, call a layer below, present."""
