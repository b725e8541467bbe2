"""`python -m strandline` is the `strandline` command."""

import sys

from strandline.workflow.command import main

sys.exit(main())
