"""Speed, memory and load, on real servers. `./run benchmark` runs them."""
