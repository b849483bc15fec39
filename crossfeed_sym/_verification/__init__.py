"""`check`, `verify`, `report` and `latex`."""
