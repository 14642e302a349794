"""`python -m launch MODULE ...` is `python -m MODULE ...`, about a second sooner.

The garbage collector would search the imported packages' objects again and again, for nothing.
"""

import gc
import runpy
import sys
from importlib import import_module

if __name__ == "__main__":
    sys.argv = sys.argv[1:]
    gc.disable()
    import_module(sys.argv[0])
    del sys.modules[sys.argv[0]]
    gc.freeze()
    gc.enable()
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    gc.freeze()
