"""Units, and the figures that turn holding into distance and distance into fuel."""

import math

DAY_S = 86_400
METRES_PER_NM = 1852.0
METRES_PER_FOOT = 0.3048
FEET_PER_NM = METRES_PER_NM / METRES_PER_FOOT

HOLDING_NM_PER_MIN = 4.0
CO2_PER_KG_FUEL = 3.16  # ICAO
# kg per NM, from EUROCONTROL's Standard Inputs for Economic Analyses, edition 10: arrival management
BURN_REGIONAL, BURN_NARROW_BODY, BURN_WIDE_BODY = 5.0, 8.8, 21.3


def slope_ft_per_nm(degrees: float) -> float:
    return FEET_PER_NM * math.tan(math.radians(degrees))
