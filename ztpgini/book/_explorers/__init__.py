"""Explorers for λ and n: ipywidgets in Jupyter, and still live on a page with no kernel.

Python computes a scene, which holds every number for every position of the sliders.
`explorer.js` draws it as SVG, and `_still` as a picture for viewers that run no scripts.
"""

from ._widgets import BiasExplorer, EstimatorExplorer, PopulationExplorer

__all__ = ["BiasExplorer", "EstimatorExplorer", "PopulationExplorer"]
