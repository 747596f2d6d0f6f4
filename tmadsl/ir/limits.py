"""The stated size limits. Past one, the work is refused."""

MAX_SPEC_BYTES = 2_000_000
MAX_DATA_BYTES = 200_000_000  # a fleet, GeoJSON or plan file
MAX_INCLUDE_DEPTH = 32
MAX_FLEETS = 2_000
MAX_FLIGHTS = 500_000
MAX_PERIODS = 20_000
MAX_PERIOD_FLIGHTS = 2_000
MAX_GRID_NODES = 10_000
MAX_ENTRIES = 12
MAX_SHAPES = 1_000  # obstacles declared as a polygon, a circle or a file
MAX_OUTLINE_DEGREES = 10_000
MAX_EDGES = 120
MAX_WINDOW_STEPS = 20_000
MAX_LISTED_ROUTES = 200_000
MAX_MODEL_NONZEROS = 50_000_000
MAX_SEARCH_TABLE = 200_000_000
MAX_FAMILY_ROUTES = 200_000  # of one entry and length, listed by the search for profiles by distance
MAX_STAGES = 20_000_000
MAX_SWEEP_RUNS = 10_000
