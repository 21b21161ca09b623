"""What every explorer is: a widget that refuses bad values, and displays in three ways."""

import reprlib
from base64 import b64encode
from collections.abc import Mapping
from io import BytesIO
from typing import Any, ClassVar

import matplotlib as mpl
import traitlets
from anywidget import AnyWidget
from matplotlib.figure import Figure

from ztpgini._style import STYLE

from .page import script, standalone_html, stylesheet


class _Refused(traitlets.TraitError, ValueError):
    """traitlets undoes a batch of changes only for a TraitError, and callers catch ValueError."""


# traitlets 5.7, which Colab has, cannot subscript TraitType.
class Setting(traitlets.TraitType):  # type: ignore[type-arg]
    """A trait that its explorer checks. A validator would wait while notifications are held."""

    def validate(self, explorer: Any, value: Any) -> Any:
        try:
            return explorer._checked(self.name, value)
        except ValueError as error:
            raise _Refused(*error.args) from None


class Explorer(AnyWidget):
    """Subclasses name their script in `web/`, check their settings, and draw a picture."""

    _view: ClassVar[str]
    _styles: ClassVar[tuple[str, ...]]
    # ipywidgets 7 has this method. IPython would prefer it, and lose the HTML and the picture.
    _ipython_display_ = None

    def __init__(self, constants: Mapping[str, Any], **state: Any) -> None:
        self._esm = script(self._view, constants)
        self._css = stylesheet(*self._styles)
        self._state_names = list(state)
        super().__init__(**state)

    def _checked(self, name: str, value: Any) -> Any:
        """The value as it is kept, or a ValueError."""
        raise NotImplementedError

    def _picture(self) -> tuple[Figure, str]:
        """What viewers that run no scripts see, and its description."""
        raise NotImplementedError

    def set_state(self, sync_data: dict[str, Any]) -> None:
        try:
            super().set_state(sync_data)
        except _Refused:
            self.send_state(list(sync_data))  # The browser still holds what it proposed.
            raise

    def __repr__(self) -> str:
        names = (name for name in self._state_names if not name.startswith("_"))
        arguments = ", ".join(f"{name}={reprlib.repr(getattr(self, name))}" for name in names)
        return f"{type(self).__name__}({arguments})"

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        buffer = BytesIO()
        with mpl.rc_context(STYLE):
            figure, description = self._picture()
            figure.savefig(buffer, format="png", dpi=90)
        png = b64encode(buffer.getvalue()).decode()
        state = self.get_state(self._state_names)
        html = standalone_html(self._view, self._esm, self._css, state, png, description)
        return data | {"text/html": html, "image/png": png}, metadata
