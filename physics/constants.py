"""Constants that more than one model uses."""

import numpy as np

GRAVITY_M_S2 = 9.81
ZERO_CELSIUS_K = 273.15
SECONDS_PER_HOUR = 3600.0
HOURS_PER_DAY = 24.0
HOURS_PER_YEAR = 8760.0

# The conventional values of heating design practice.
WATER_HEAT_CAPACITY_J_KG_K = 4187.0
AIR_HEAT_CAPACITY_J_KG_K = 1005.0
AIR_HEAT_CAPACITY_WH_M3_K = 0.34
AIR_DENSITY_KG_M3 = AIR_HEAT_CAPACITY_WH_M3_K * SECONDS_PER_HOUR / AIR_HEAT_CAPACITY_J_KG_K

# Surface films of an outer wall (SP 50.13330).
INSIDE_FILM_W_M2K = 8.7
OUTSIDE_FILM_W_M2K = 23.0

# Mean excess of water over room air at which radiators are rated.
RATING_EXCESS_K = 70.0
MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
