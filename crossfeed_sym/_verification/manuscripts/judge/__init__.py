"""The grounds on which a step holds, and what to say where none does."""
