import sys

from seisimp_gui._cli import main

sys.exit(main())
