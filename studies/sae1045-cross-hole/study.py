"""SAE 1045 bars with a cross hole in tension and torsion.

Takes the options of `notchfe study`, such as --set geometry.hole_diameter=4.
Copy this folder and edit case.toml and tests.csv for a study of your own.
"""

import sys
from pathlib import Path

import notchfe

if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(Path(__file__).parent), *sys.argv[1:]]))
