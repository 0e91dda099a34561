import sys

from notchfe._cli.app import main

sys.exit(main())
