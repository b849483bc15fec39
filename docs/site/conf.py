"""The manual as a site: `python run.py docs`.

The sources are the repository's own pages, so a link that works on a code host works here too.
"""

import re
import shutil
import sys
from pathlib import Path

from docutils import nodes
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

sys.path.insert(0, str(Path(__file__).parent))

project = "crossfeed-sym"
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "notebooks/*.ipynb", "derivations/README.md"]
exclude_patterns = [".*", "_build"]
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",  # The site carries MathJax, and needs no network.
    "api_page",
]

myst_enable_extensions = ["amsmath", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False  # It would turn --eta into a dash.

nb_execution_mode = "off"  # The tests see to it that the stored outputs are current.
nb_render_markdown_format = "myst"
nb_mime_priority_overrides = [("html", "text/markdown", 0)]

add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # They are for editors; the docstrings say it in words.
default_role = "literal"
python_maximum_signature_line_length = 200
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = project
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # Summaries need a server; the site opens from its folder.
html_use_index = False
html_domain_indices = False


def contents(readme: str) -> str:
    """The sidebar, from the README's table of pages, where a bold cell opens a part."""
    parts = re.split(r"^\| \*\*(.+?)\*\*", readme.partition("\n## Manual\n")[2], flags=re.M)
    trees = []
    for caption, rows in zip(parts[1::2], parts[2::2], strict=True):
        links = re.findall(r"\| \[([^]]+)\]\(([^)]+)\) \|", rows)
        entries = "".join(f"{title} <{path}>\n" for title, path in links)
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n{entries}```\n")
    return "".join(trees)


def adapt(app: Sphinx, name: str, source: list[str]) -> None:
    """Show the names of example files above them, and hang the sidebar on the README."""
    titled = re.compile(r'^```(\w+) title="([^"]+)"$', re.M)
    source[0] = titled.sub(r"```{code-block} \1\n:caption: \2\n", source[0])
    if name == root_doc:
        source[0] += contents(source[0])


def refuse_raw_latex(app: Sphinx, page: nodes.document, name: str) -> None:
    for text in page.findall(nodes.Text):
        if isinstance(text.parent, nodes.paragraph) and re.search(r"\\[a-z]+\{", text.astext()):
            getLogger(__name__).warning("LaTeX that is not typeset: %s", text, location=name)


def add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", adapt)
    app.connect("doctree-resolved", refuse_raw_latex)
    app.connect("build-finished", add_index)
