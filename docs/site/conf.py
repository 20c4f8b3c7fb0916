"""Sphinx's settings. build.py gathers the pages that they apply to."""

from sphinx.application import Sphinx

project = html_title = "Arcwise"
extensions = ["myst_parser"]
myst_heading_anchors = 6

html_theme = "furo"
html_favicon = "static/icon.svg"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["site.js"]
html_copy_source = html_show_copyright = html_domain_indices = html_use_index = False
smartquotes = False  # it would turn --flag into a dash

add_module_names = False
maximum_signature_line_length = 100
toc_object_entries_show_parents = "hide"


def setup(app: Sphinx) -> None:
    app.add_crossref_type("plugin", "plugin", objname="plugin")
    app.add_crossref_type("plugin-option", "plugin-option", objname="plugin option")
    app.add_crossref_type("flag", "flag", objname="command-line option")
