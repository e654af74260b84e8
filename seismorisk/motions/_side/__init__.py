"""Side files: the lists, notes and columns of times that lie beside records."""
