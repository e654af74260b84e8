"""Other programs' results: finding a table's layout, reading it, and fitting it."""
