"""Measurements of the package. They are not tests, and their peers are not its dependencies."""

import os

# Set before NumPy loads. On a busy machine, BLAS threads slow statsmodels several times over.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
