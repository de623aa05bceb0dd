"""Step 5: whether the mixture is one liquid."""
