"""The kernel that builds, reruns and marking start for a chapter."""

from collections.abc import Iterator
from contextlib import contextmanager
from subprocess import DEVNULL
from typing import Any

import zmq
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from .signals import handling_signals


class OwnKernel(AsyncKernelManager):
    """Runs this very Python, whatever "python3" means to Jupyter, over an encrypted link."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.kernel_name == NATIVE_KERNEL_NAME:
            # With no folder to search, Jupyter falls back on the ipykernel that it can import.
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
            spec: Any = self.kernel_spec
            spec.env["ZTPGINI_PROGRESS"] = "0"  # A progress bar would stay in the page.
            # The user's own choice, such as Agg, would leave the figures out of the notebook.
            spec.env["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
        # A recent ipykernel warns of plain TCP. Unlike IPC, CurveZMQ works on Windows and needs
        # no socket files. "auto" passes over an older ipykernel, which does not warn.
        if self.has_trait("transport_encryption") and zmq.has("curve"):
            self.transport_encryption = "auto"

    def start_kernel(self, *args: Any, **options: Any) -> Any:
        # Cells' output goes to the notebook. This is the kernel's own log, in which an ordinary
        # shutdown sometimes appears as an error.
        return super().start_kernel(*args, stdout=DEVNULL, stderr=DEVNULL, **options)


@contextmanager
def interruptible(*arguments: str, **variables: str) -> Iterator[type[OwnKernel]]:
    """A kernel manager's class, whose kernel is killed by any request to stop.

    A signal that broke into the notebook's event loop would end in pages of tracebacks.
    The arguments are added to the kernel's command, and the variables to its environment.
    """
    managers: list[Any] = []
    stopped: list[int] = []

    class Watched(OwnKernel):
        def __init__(self, **options: Any) -> None:
            super().__init__(**options)
            spec: Any = self.kernel_spec
            spec.argv = [*spec.argv, *arguments]
            spec.env.update(variables)
            managers.append(self)

    def stop(number: int, frame: Any) -> None:
        stopped.append(number)
        kernel_is_running = managers and managers[0].has_kernel
        if not kernel_is_running:
            raise KeyboardInterrupt
        managers[0].provisioner.process.kill()

    with handling_signals(stop):
        try:
            yield Watched
        finally:
            if stopped:
                raise KeyboardInterrupt
