"""How far the answers are from the trusted measurements."""
