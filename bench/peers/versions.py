"""Print the versions of Python, SciPy and NumPy, and the BLAS kernel in use."""

import ctypes
import platform

import numpy as np
import scipy
from numpy.linalg import _umath_linalg


def blas() -> str:
    # A library's handle also finds the symbols of the libraries that it loads.
    library = ctypes.CDLL(_umath_linalg.__file__)
    for prefix in ("", "scipy_"):
        for suffix in ("", "64_"):
            if config := getattr(library, f"{prefix}openblas_get_config{suffix}", None):
                config.restype = ctypes.c_char_p
                return str(config().decode())
    return "a BLAS other than OpenBLAS"


if __name__ == "__main__":
    print(f"SciPy {scipy.__version__}, NumPy {np.__version__}, Python {platform.python_version()}, {blas()}")
