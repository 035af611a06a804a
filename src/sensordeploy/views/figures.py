"""Matplotlib figures, made without a screen and saved whole."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from sensordeploy.files.output import write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plain(text: str) -> str:
    """Users' text, in which a pair of dollar signs would start a formula."""
    return text.replace("$", r"\$")


def save_figure(figure: "Figure", path: Path) -> None:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # such a letter is drawn as a box
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=130, bbox_inches="tight")
    write_file(path, picture.getvalue())
