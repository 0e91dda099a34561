"""Sizes past which input is refused before time or memory is spent on it."""

TABLE_ROWS = 200_000
TABLE_BYTES = 1_000_000_000
WORKBOOK_BYTES = 200_000_000  # unpacked
HISTORY_SAMPLES = 10_000_000
SWEEP_DESIGNS = 10_000
CASE_FILE_BYTES = 10_000_000
MERIDIAN_ELEMENTS = 200_000
SOLID_UNKNOWNS = 3_000_000
SMALLEST_FEATURE = 1e-4  # radius, depth or wall, as a share of the outer diameter
