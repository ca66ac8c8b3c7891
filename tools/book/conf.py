"""Sphinx's settings for the book."""

import re
from typing import Any

from sphinx.application import Sphinx

project = html_title = "circkit"
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.githubpages"]
exclude_patterns = ["cache", "static"]

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True  # as in Jupyter, $$ needs no blank line before it
myst_heading_anchors = 4
mathjax_path = "mathjax/tex-chtml.js"
mathjax3_config = {"options": {"enableMenu": False}}  # whose items load from elsewhere

default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings say the same, in words
autodoc_member_order = "bysource"
autodoc_default_options = {
    "members": True,
    "show-inheritance": True,
    "exclude-members": "set_fit_request, set_score_request",  # scikit-learn adds these
}
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_favicon = "icon.svg"
html_css_files = ["book.css"]
html_js_files = [("book.js", {"type": "module", "async": "async"})]
html_copy_source = html_show_copyright = False


def setup(app: Sphinx) -> None:
    """Keep |x| in a docstring from being read as a substitution."""

    def escape_bars(*arguments: Any) -> None:
        lines = arguments[-1]
        for number, line in enumerate(lines):
            if not line.lstrip().startswith((">>>", "...")):
                lines[number] = re.sub(r"(``.*?``)|\|", lambda m: m[1] or r"\|", line)

    app.connect("autodoc-process-docstring", escape_bars, priority=100)
