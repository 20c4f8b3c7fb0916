"""The levels above arc consistency that are not path consistency."""
