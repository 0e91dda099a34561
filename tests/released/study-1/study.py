"""En3B V-grooved bars in tension and torsion.

Takes the options of `notchfe study`, such as --set geometry.radius=0.5.
Copy this folder and edit case.toml and tests.csv for a study of your own.
"""

import sys
from pathlib import Path

import notchfe

if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(Path(__file__).parent), *sys.argv[1:]]))
