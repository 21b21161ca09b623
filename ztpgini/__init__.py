"""The Gini coefficient of zero-truncated Poisson counts, after Vila and Saulo (2025)."""

from importlib.metadata import version as _version

from . import datasets, derivation, general
from ._distribution import ztpoisson
from ._estimators import fit_lambda, gini
from ._exact import exact_performance
from ._intervals import Interval, exact_interval
from ._lorenz import lorenz_curve
from ._population import expected_gini, gini_bias, population_gini
from ._reading import Counts, read_counts
from ._report import Analysis, analyze
from ._simulation import simulate

__version__ = _version("ztpgini")

__all__ = [
    "Analysis",
    "Counts",
    "Interval",
    "analyze",
    "datasets",
    "derivation",
    "exact_interval",
    "exact_performance",
    "expected_gini",
    "fit_lambda",
    "general",
    "gini",
    "gini_bias",
    "lorenz_curve",
    "population_gini",
    "read_counts",
    "simulate",
    "ztpoisson",
]
