"""Many questions at once: a batch of states, the library's arrays, and a grid with its formulas."""
