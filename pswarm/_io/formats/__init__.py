"""Graph file formats that identify themselves, such as DIMACS, METIS and GraphML."""
