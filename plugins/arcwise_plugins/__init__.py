"""The built-in plugins. They use only the public API, as third parties do."""
