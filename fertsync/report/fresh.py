"""Run inside a warm kernel before each notebook, to undo what the last one may have set."""

import os
import sys
import warnings

import numpy as np
import pandas as pd

_PRINT_OPTIONS = np.get_printoptions()


def start_afresh(folder: str) -> None:
    # Modules kept beside a study's notebooks are the user's code, and may hold state.
    for name, module in list(sys.modules.items()):
        if os.path.dirname(getattr(module, "__dict__", {}).get("__file__") or "") == folder:
            del sys.modules[name]
    os.chdir(folder)
    np.set_printoptions(**_PRINT_OPTIONS)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pd.reset_option("^display")
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
        pyplot.rcdefaults()
