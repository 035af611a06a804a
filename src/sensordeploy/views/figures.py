"""Matplotlib figures, made without a screen and saved whole."""

import io
import os
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from sensordeploy.deployment.plan import Deployment
from sensordeploy.files.output import write_file
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import listed, quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf")
_TITLE_LETTERS = 90
_HEADING_LETTERS = 75


def plain(text: str) -> str:
    """Users' text, in which a pair of dollar signs would start a formula."""
    return text.replace("$", r"\$")


def drawable(deployment: Deployment, path: str | os.PathLike[str], *other_suffixes: str) -> Path:
    """The path, once it is clear that there is a plan to draw and a format to draw it in."""
    path, suffixes = Path(path), (*SUFFIXES, *other_suffixes)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {quoted(path.name)}; expected a name that ends in {listed(suffixes)}")
    if not deployment.has_plan:
        raise InputError(f"the deployment is {deployment.status}, so there is no plan to draw")
    return path


def set_title(axes: "Axes", heading: str, sentence: str) -> None:
    """A bold heading over a sentence. Both may hold users' text."""
    lines = textwrap.wrap(sentence, _TITLE_LETTERS)
    corner = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points", "va": "bottom"}
    axes.annotate(plain("\n".join(lines)), xytext=(0, 7), size=11, **corner)  # type: ignore[arg-type]
    heading = textwrap.fill(heading, _HEADING_LETTERS)
    axes.set_title(plain(heading), loc="left", weight="bold", size=13, pad=14 + 14 * len(lines))


def save_figure(figure: "Figure", path: Path) -> None:
    """In the format that the path's suffix names."""
    from sensordeploy.views import fonts

    fonts.supply_fonts(figure, path.name)
    picture = io.BytesIO()
    with fonts.without_complaints():
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=130, bbox_inches="tight")
    write_file(path, picture.getvalue())
