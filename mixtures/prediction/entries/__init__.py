"""Step 3: the models, one module for each family. `registry` lists them."""
