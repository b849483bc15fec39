"""What the papers print, beside the lines that derive it. One folder to a paper."""
