"""Step 1: each substance alone, at the temperature and the pressure of the mixture."""
