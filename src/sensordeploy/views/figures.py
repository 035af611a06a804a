"""What all plots share: the check of the path, the title, and saving without a screen."""

import io
import os
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from sensordeploy.files.output import write_file
from sensordeploy.model.plan import Deployment
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import listed, quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")
LONGEST_LABEL = 30
"""The number of characters after which a name on a map is cut off."""
_SENTENCE_WIDTH = 90
_HEADING_WIDTH = 75
_LINE_HEIGHT = 14
"""The height of a line under the heading, in points."""


def plain(text: str) -> str:
    """Escape a user's text, in which a pair of dollar signs would start a formula."""
    return text.replace("$", r"\$")


def picture_path(path: str | os.PathLike[str], *other_suffixes: str) -> Path:
    """Return the path, or refuse it if it ends in neither a picture's suffix nor one of the others."""
    path = Path(path)
    suffixes = (*PICTURES, *other_suffixes)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {quoted(path.name)}; expected a name that ends in {listed(suffixes)}")
    return path


def require_plan(deployment: Deployment) -> None:
    if not deployment.has_plan:
        raise InputError(f"the deployment is {deployment.status}, so there is no plan to draw")


def set_title(axes: "Axes", heading: str, sentence: str) -> None:
    """Put a bold heading and a sentence above the plot. Both may hold users' text."""
    lines = textwrap.wrap(sentence, _SENTENCE_WIDTH)
    axes.annotate(
        plain("\n".join(lines)),
        xy=(0, 1),
        xycoords="axes fraction",
        xytext=(0, 7),
        textcoords="offset points",
        va="bottom",
        size=11,
    )
    heading = textwrap.fill(heading, _HEADING_WIDTH)
    axes.set_title(plain(heading), loc="left", weight="bold", size=13, pad=_LINE_HEIGHT * (len(lines) + 1))


def save_figure(figure: "Figure", path: Path) -> None:
    """Save the figure in the format that the path's suffix names, whole or not at all."""
    from sensordeploy.views import fonts

    fonts.supply_fonts([figure], path.name)
    picture = io.BytesIO()
    with fonts.without_complaints():
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=130, bbox_inches="tight")
    write_file(path, picture.getvalue())
