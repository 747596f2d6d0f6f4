"""What the reader and the writer must agree on."""

NEWEST_FORMAT = 3
FIGURES = (
    "objective",
    "bound",
    "own_best",
    "tree_length",
    "flown_distance",
    "deviation_cost",
    "extra_nm",
    "extra_fuel_kg",
    "extra_co2_kg",
    "least_margin_s",
)
# Plain numbers, written where they are set.
NUMBER_OPTIONS = (
    "final_approach",
    "min_leg",
    "merge_spacing",
    "min_distance",
    "max_detour",
    "deviation_weight",
    "entry_error",
    "speed_error",
    "descent",
)
