"""Files of numbers as people save them: formats, encodings, separators and labels."""
