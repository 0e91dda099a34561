import sys

from notchfe._cli.app import script

sys.exit(script())
