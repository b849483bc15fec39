"""Reading the formulas of a chapter, and what they leave in force."""
