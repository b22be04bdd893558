"""Distances between positions on the Earth."""

import math

Position = tuple[float, float]
"""Latitude and longitude."""

_EARTH_RADIUS = 6371.0088


def great_circle(here: Position, there: Position) -> float:
    """In km, by the haversine formula."""
    lat, lon, lat_2, lon_2 = map(math.radians, (*here, *there))
    across = math.cos(lat) * math.cos(lat_2) * math.sin((lon_2 - lon) / 2) ** 2
    half_chord = math.sqrt(math.sin((lat_2 - lat) / 2) ** 2 + across)
    return 2 * _EARTH_RADIUS * math.asin(min(half_chord, 1.0))
