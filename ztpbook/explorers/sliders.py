"""The explorers that have only sliders, and whose every position Python computes up front."""

import json
import zlib
from base64 import b64encode
from typing import Any, ClassVar

import traitlets
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ztpgini._checks import distinct, real, reals, whole, wholes
from ztpgini._estimation.estimators import smallest_n
from ztpgini._studies.exact import EXACT_METHODS, MAX_EXACT_LAM, MAX_EXACT_N
from ztpgini._studies.grid import MIN_LAM

from .axes import stepped
from .base import Explorer, Setting
from .bias import bias_scene
from .estimators import estimator_scene
from .population import population_scene
from .scene import Part, pick
from .still import caption, picture

# The steps are short again from 2 to 3, where G peaks and the bias changes sign.
_FINE_LAMS = stepped(0.05, {1: 0.05, 2: 0.1, 3: 0.05, 5: 0.25, 10: 0.5})
_FINE_SIZES = stepped(2, {10: 1, 20: 2, 50: 5, 100: 10})
# Each cell of the estimator explorer costs a simulation and four exact sums.
_COARSE_LAMS = stepped(0.05, {0.1: 0.05, 0.5: 0.1, 2: 0.25, 2.5: 0.1, 3: 0.25, 6: 1, 10: 2})
_COARSE_SIZES = (3, 4, 5, 7, 10, 15, 20, 30, 50, 100)


def _pack(scene: Part) -> str:
    """Compress a scene. A built page holds it twice: in the HTML and in the widget's state."""
    text = json.dumps(scene, separators=(",", ":"), allow_nan=False)
    return b64encode(zlib.compress(text.encode())).decode()


class _SliderExplorer(Explorer):
    """A slider for λ. Subclasses say what to draw."""

    _view = "sliders"
    _styles = ("explorer", "range", "sliders")
    _default_lams: ClassVar[ArrayLike] = _FINE_LAMS
    _packed_scene = traitlets.Unicode().tag(sync=True)
    lam = Setting(help="The value of λ.").tag(sync=True)

    def __init__(self, values: dict[str, Any], grids: dict[str, Any]) -> None:
        values = {name: self._checked(name, value) for name, value in values.items()}
        self._grids = {name: sorted({*grids[name], values[name]}) for name in values}
        self._scene = self._compute(self._grids)
        super().__init__({}, _packed_scene=_pack(self._scene), **values)
        self.observe(self._extend_grids, list(values))

    def _compute(self, grids: dict[str, Any]) -> Part:
        raise NotImplementedError

    def _lam_grid(self, lams: ArrayLike | None) -> list[float]:
        lams = self._default_lams if lams is None else lams
        return distinct(reals(lams, "lams", MIN_LAM, MAX_EXACT_LAM), "lams")

    def _checked(self, name: str, value: Any) -> float:
        return real(value, name, MIN_LAM, MAX_EXACT_LAM)

    def _extend_grids(self, change: Any = None) -> None:
        """Add the present values to the grids that lack them."""
        grids = {name: sorted({*grid, getattr(self, name)}) for name, grid in self._grids.items()}
        if grids != self._grids:
            self._scene = self._compute(grids)
            self._grids = grids
            self._packed_scene = _pack(self._scene)

    def _picture(self) -> tuple[Figure, str]:
        self._extend_grids()  # Notifications may be on hold.
        values = {name: getattr(self, name) for name in self._grids}
        position = {name: grid.index(values[name]) for name, grid in self._grids.items()}
        still = pick(self._scene, position)
        return picture(still, caption(still, values))


class _SampleExplorer(_SliderExplorer):
    """Sliders for λ and n."""

    _smallest_n: ClassVar[int] = 2
    _default_sizes: ClassVar[ArrayLike] = _FINE_SIZES
    n = Setting(help="The sample size.").tag(sync=True)

    def __init__(
        self,
        lam: float = 0.5,
        n: int = 5,
        *,
        lams: ArrayLike | None = None,
        sizes: ArrayLike | None = None,
    ) -> None:
        sizes = self._default_sizes if sizes is None else sizes
        size_grid = distinct(wholes(sizes, "sizes", self._smallest_n, MAX_EXACT_N), "sizes")
        super().__init__({"lam": lam, "n": n}, {"lam": self._lam_grid(lams), "n": size_grid})

    def _checked(self, name: str, value: Any) -> float:
        if name == "n":
            return whole(value, name, self._smallest_n, MAX_EXACT_N)
        return super()._checked(name, value)


class PopulationExplorer(_SliderExplorer):
    """A slider for λ, with the ZTP's probabilities, its Lorenz curve and its Gini coefficient.

    Every explorer is an ipywidget: in Jupyter, Python can read, set and observe its sliders.
    On a page with no kernel the sliders still work, because every position is computed up front.

    Parameters
    ----------
    lam : float
        The starting λ, from 1e-12 to 100. It is also an attribute that follows the slider.
        A value that the slider lacks, given here or assigned later, is added to it.
    lams : sequence of float, optional
        The values on the slider. The default runs from 0.05 to 10.

    Examples
    --------
    >>> from ztpgini.book import PopulationExplorer
    >>> explorer = PopulationExplorer(lams=[0.5, 1, 2, 4])
    >>> explorer.lam = 2.208
    >>> explorer
    PopulationExplorer(lam=2.208)
    """

    def __init__(self, lam: float = 1.0, *, lams: ArrayLike | None = None) -> None:
        super().__init__({"lam": lam}, {"lam": self._lam_grid(lams)})

    def _compute(self, grids: dict[str, Any]) -> Part:
        return population_scene(grids["lam"])


class BiasExplorer(_SampleExplorer):
    """Sliders for λ and n, with G against E(Ĝ), and the relative bias over λ and over n.

    Parameters
    ----------
    lam, lams
        As in `PopulationExplorer`.
    n : int
        The starting sample size, from 2 to 10,000. Like `lam`, it is also an attribute.
    sizes : sequence of int, optional
        The values on the slider for n. The default runs from 2 to 100.

    Examples
    --------
    >>> from ztpgini.book import BiasExplorer
    >>> explorer = BiasExplorer()
    >>> explorer.observe(lambda change: print("n is now", change.new), "n")
    >>> explorer.n = 30
    n is now 30
    """

    def _compute(self, grids: dict[str, Any]) -> Part:
        return bias_scene(grids["lam"], grids["n"])


class EstimatorExplorer(_SampleExplorer):
    """Sliders for λ and n, with the sampling distributions of four estimators around G.

    The estimators are "standard", "corrected", "plugin" and "unbiased". Their histograms come
    from 2,000 seeded samples, and their bias and MSE from `exact_performance`.
    The default grid takes a few seconds to compute, and so does adding a value to it.

    Parameters
    ----------
    lam, n, lams, sizes
        As in `BiasExplorer`, but n starts at 3, the least that "unbiased" needs.

    Examples
    --------
    >>> from ztpgini.book import EstimatorExplorer
    >>> EstimatorExplorer(lams=[0.1, 0.5, 1, 2], sizes=[5, 10])
    EstimatorExplorer(lam=0.5, n=5)
    """

    _smallest_n = smallest_n(EXACT_METHODS)
    _default_lams = _COARSE_LAMS
    _default_sizes = _COARSE_SIZES

    def _compute(self, grids: dict[str, Any]) -> Part:
        return estimator_scene(grids["lam"], grids["n"])
