"""The compiled engine: trail, domains, relations, event bus and fixpoint loop."""
