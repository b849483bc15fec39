"""Reading and typesetting formulas."""
