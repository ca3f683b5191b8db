import numpy as np
import pytest

from audit.climate.sun import sun_direction


def almanac_direction(latitude_deg, longitude_deg, days):
    """The Astronomical Almanac's low-precision sun, by the days from noon of 1 January 2000."""
    anomaly = np.radians(357.528 + 0.9856003 * days)
    mean_deg = 280.460 + 0.9856474 * days
    along = np.radians(mean_deg + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    tilt, latitude = np.radians(23.439), np.radians(latitude_deg)
    x, y, z = np.cos(along), np.cos(tilt) * np.sin(along), np.sin(tilt) * np.sin(along)
    sidereal = np.radians(mean_deg + 360 * days + longitude_deg)
    meridian = x * np.cos(sidereal) + y * np.sin(sidereal)
    return (
        y * np.cos(sidereal) - x * np.sin(sidereal),
        np.cos(latitude) * z - np.sin(latitude) * meridian,
        np.sin(latitude) * z + np.cos(latitude) * meridian,
    )


@pytest.mark.parametrize("place", [(56.0, 37.5, 3.0), (-33.0, -70.0, -4.0)])
def test_the_sun_stands_within_a_third_of_a_degree_of_the_almanacs_all_year(place):
    # Spencer's series was fitted to 1950, which began 18,262 days before 2000.
    days = (np.arange(8760) + 0.5 - 12 - place[2]) / 24 - 18_262
    apart = np.subtract(sun_direction(*place), almanac_direction(*place[:2], days))
    assert np.degrees(np.linalg.norm(apart, axis=0)).max() < 0.33
