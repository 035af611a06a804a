"""The symbols of the page's map and legend, as SVG paths in pixels round their place."""

DOT = "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0z"
SQUARE = "M-5-5h10v10h-10z"
ARROW = "M-1 0v-13h-3l4-8l4 8h-3v13z"
CROSS = "M-5-5l10 10m0-10l-10 10"


def icon(content: str) -> str:
    """Wrap a symbol so that it fits in a line of text."""
    return f'<svg class="icon" viewBox="-8 -8 16 16" aria-hidden="true">{content}</svg>'


def sensor_icon(ink: str, standing: bool | None) -> str:
    """Write the icon of a sensor, with the shape that its mark has on the map."""
    return icon(f'<path class="mark" d="{SQUARE if standing else DOT}" fill="{ink}"/>')
