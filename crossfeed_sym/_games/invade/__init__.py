"""`invade`: mutants in a resident community (Cressman et al.)."""
