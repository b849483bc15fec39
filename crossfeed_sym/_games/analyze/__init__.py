"""`analyze`: all that can be said of one matrix."""
