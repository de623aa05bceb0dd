"""Step 4: S_T and D_T."""
