"""Step 4: moves a model's answer to the measurements that `evidence` picks, by the `lesson` that they teach."""
