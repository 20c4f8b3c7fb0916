"""Arc consistency with vector instructions."""
