"""Constants of ours that are fitted on public data sets too large, or not free enough, to bundle."""
