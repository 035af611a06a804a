"""The rehearsal's own exercise: a level with a ridge and a deep valley, and towers for the ridge."""

import json
import zipfile
from pathlib import Path

import numpy as np

ROUTES = ("scout 6 -400,0 400,0", "sapper 6 -400,150 400,150")
"""Along the ridge, and along the valley's floor. Both are within the towers' radius."""
LOST = "tower-2"

_SCENARIO = {
    "zones": [{"id": "hills", "needs": "VIDEO", "xMin": -400, "yMin": -200, "xMax": 400, "yMax": 200}],
    "sensors": [{"id": "tower", "capabilities": "VIDEO", "radius": 220, "height": 6, "count": 3}],
    "sites": [{"id": "ridge", "outline": "LINESTRING (-400 0, 400 0)"}],
    "timeLimit": 2,
}
_CELLS, _CELL_METRES, _HEIGHT_METRES = 257, 4, 0.01
_HEIGHT_DATA = f"""heightmapcluster.addHeightmap Heightmap 0 0
heightmap.setSize {_CELLS} {_CELLS}
heightmap.setScale {_CELL_METRES}/{_HEIGHT_METRES}/{_CELL_METRES}
heightmap.setBitResolution 16
"""


def write_level(folder: Path) -> Path:
    """A server.zip with nothing but its terrain."""
    axis = (np.arange(_CELLS) - _CELLS // 2) * _CELL_METRES
    x, y = np.meshgrid(axis, axis)
    ridge = (50 + 4 * np.sin(x / 90)) * np.exp(-np.abs(y) / 70)
    valley = 35 * np.exp(-(((y - 150) / 18) ** 2))
    values = np.rint((40 + ridge - valley) / _HEIGHT_METRES).astype("<u2")
    with zipfile.ZipFile(path := folder / "server.zip", "w") as archive:
        archive.writestr("Heightdata.con", _HEIGHT_DATA)
        archive.writestr("HeightmapPrimary.raw", values.tobytes())
    return path


def write_scenario(folder: Path) -> Path:
    """It names no ground: the level is given beside it."""
    (path := folder / "hills.json").write_text(json.dumps(_SCENARIO))
    return path
