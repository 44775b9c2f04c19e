"""A whole run: it wires a problem, the search, a world of ranks and the traces together."""
