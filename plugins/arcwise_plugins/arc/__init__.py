"""Node and arc consistency."""
