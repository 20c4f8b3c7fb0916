"""`arcwise new-plugin`: writes a package for a new plugin, from the templates in data/."""
