// Search fetches each result's page for an excerpt, which a browser refuses on a file: URL.
DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = location.protocol !== "file:";
