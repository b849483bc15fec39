"""One side against the other: verdicts and witnesses."""
