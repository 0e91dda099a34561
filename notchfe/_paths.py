"""Where the files that ship with the package lie."""

from pathlib import Path

PACKAGE = Path(__file__).parent

# A wheel holds these folders inside the package, and a checkout beside it.
_HOME = PACKAGE if (PACKAGE / "geometries").is_dir() else PACKAGE.parent
GEOMETRIES = _HOME / "geometries"
STUDIES = _HOME / "studies"
