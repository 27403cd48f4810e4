"""`python -m steadywheel`."""

import sys

from .engine.commands.main import main

sys.exit(main())
