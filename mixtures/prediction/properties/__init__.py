"""Step 2: the mixture at rest."""
