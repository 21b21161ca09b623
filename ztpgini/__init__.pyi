from . import datasets as datasets
from . import derivation as derivation
from . import general as general
from ._analysis.analysis import Analysis as Analysis
from ._analysis.analysis import analyze as analyze
from ._analysis.counts import Counts as Counts
from ._estimation.difference import gini_difference as gini_difference
from ._estimation.estimators import fit_lambda as fit_lambda
from ._estimation.estimators import gini as gini
from ._estimation.intervals import Interval as Interval
from ._estimation.intervals import exact_interval as exact_interval
from ._model.distribution import ztpoisson as ztpoisson
from ._model.lorenz import lorenz_curve as lorenz_curve
from ._model.population import expected_gini as expected_gini
from ._model.population import gini_bias as gini_bias
from ._model.population import population_gini as population_gini
from ._reading import read_counts as read_counts
from ._studies.exact import exact_performance as exact_performance
from ._studies.simulation import simulate as simulate

__version__: str
