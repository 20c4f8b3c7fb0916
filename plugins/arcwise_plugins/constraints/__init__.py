"""The propagators of single constraints."""
