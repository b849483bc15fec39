"""Finding the mathematics in LaTeX and Markdown sources, which are only ever read."""
