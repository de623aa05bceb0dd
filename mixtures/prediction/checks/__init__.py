"""Step 5: whether the mixture is one liquid at that state. This holds for every model alike."""
