"""Prints the seconds that GDAL takes for viewsheds. viewsheds.py runs it with the Python that has GDAL."""

import sys
import time

import numpy as np
from osgeo import gdal


def main() -> None:
    """The argument names arrays: heights, places, and the cell, radius and two heights in metres."""
    gdal.UseExceptions()
    case = np.load(sys.argv[1])
    heights, (cell, radius, height, target_height) = case["heights"], case["metres"].tolist()
    raster = gdal.GetDriverByName("MEM").Create("", *heights.shape[::-1], 1, gdal.GDT_Float32)
    raster.SetGeoTransform((0, cell, 0, cell * len(heights), 0, -cell))
    band = raster.GetRasterBand(1)
    band.WriteArray(heights)
    began = time.perf_counter()
    for x, y in case["places"].tolist():
        gdal.ViewshedGenerate(
            band, "MEM", "", [], x, y, height, target_height, 1, 0, 0, 0, 6 / 7, gdal.GVM_Edge, radius
        )
    print(time.perf_counter() - began)


if __name__ == "__main__":
    main()
