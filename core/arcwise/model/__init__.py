"""Problems as plain data. Every constraint states its own meaning."""
