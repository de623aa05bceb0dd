"""Registry entries, one module for each family of models."""
