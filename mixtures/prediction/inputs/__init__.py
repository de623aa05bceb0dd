"""Step 2: what the models are given, each value with its origin and its doubt."""
