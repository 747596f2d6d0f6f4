"""Sphinx's settings for `make docs`. The pages stay plain Markdown, to be read in the repository too."""

import re
import shutil
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexer import RegexLexer
from pygments.lexers.special import TextLexer
from pygments.token import Comment, Keyword, String, Text

project = html_title = "tmadsl"
root_doc = "README"
include_patterns = ["*.md", "docs/*.md"]
exclude_patterns = [".*", "site"]
extensions = ["myst_parser", "sphinx.ext.autodoc"]

myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4
smartquotes = False  # it would make a dash of a flag's --
default_role = "code"  # for backticks in docstrings
autodoc_member_order = "groupwise"
python_maximum_signature_line_length = 80

html_theme = "furo"
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = False


class SpecLexer(RegexLexer):
    tokens = {  # noqa: RUF012
        "root": [
            (r"#.*", Comment),
            (r'"[^"\n]*"', String),
            (r"^\w+(?=.*\{|.*\")", Keyword),
            (r"\w+|[\s\S]", Text),
        ]
    }


def navigation(readme):
    """The README's table of pages, as the site's table of contents."""
    for section, links in re.findall(r"^\| ([\w ]+) \| (\[.*\.md\)) \|$", readme, re.MULTILINE):
        pages = "".join(f"{title} <{path}>\n" for title, path in re.findall(r"\[(.*?)\]\((.*?)\)", links))
        yield f"\n```{{toctree}}\n:hidden:\n:caption: {section}\n{pages}```\n"


def prepare_page(app, name, source):
    """Shows the name of the file that a code block is to be saved as."""
    source[0] = re.sub(r'^```(\w+) title="(.*)"$', r"```{code-block} \1\n:caption: \2", source[0], flags=re.M)
    if name == root_doc:
        source[0] += "".join(navigation(source[0]))


def write_mathml(writer, node):
    """Browsers draw MathML by themselves, so the site fetches no script."""
    is_block = isinstance(node, nodes.math_block)
    writer.body.append(convert(node.astext(), display="block" if is_block else "inline"))
    raise nodes.SkipNode


def hide_constructors(app, kind, *_):
    """Users get the classes' objects from functions, and never make one."""
    return ("", None) if kind in ("class", "exception") else None


def write_front_page(app, error):
    if not error:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.add_lexer("tma", SpecLexer)
    app.add_lexer("csv", TextLexer)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("source-read", prepare_page)
    app.connect("autodoc-process-signature", hide_constructors)
    app.connect("build-finished", write_front_page)
