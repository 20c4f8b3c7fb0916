"""The default pipeline."""
