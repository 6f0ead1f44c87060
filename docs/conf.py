"""Settings of the manual's web site, which ``make docs`` builds."""

from pygments.lexers.special import TextLexer
from sphinx.highlighting import lexers

from vrpi_geo import __version__

project, release = "vrpi-geo", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False

myst_heading_anchors = 4
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
lexers["csv"] = TextLexer()
