"""The explorers: ipywidgets in Jupyter, and still live on a page with no kernel.

For the three in `sliders`, Python computes a scene, which holds every number for every position.
The study and the reader's counts cannot be listed ahead, so `web/twin.js` computes them in the
page. `web/chart.js` draws all five as SVG, and `still` as a picture for viewers without scripts.
"""
