"""The metres in the units of length that files may use."""

INCH = 0.0254
FOOT = 0.3048
US_SURVEY_FOOT = 1200 / 3937
YARD = 0.9144
MILE = 1609.344
NAUTICAL_MILE = 1852.0
