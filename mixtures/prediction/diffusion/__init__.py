"""Step 3: D."""
