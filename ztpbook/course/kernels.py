"""Execute notebooks, several at a time, so that no cell can stop the rest or flood the disk."""

import asyncio
import json
import logging
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import from_dict, v4
from nbgrader.preprocessors import Execute, IgnorePattern
from traitlets.config import Config

from ztpgini._wording import quote

from ..notebooks.exercises import Cell, text
from ..notebooks.folder import fill_scratch
from ..notebooks.kernel import OwnKernel
from .cells import errors, is_code, is_setup

KERNEL_DIED = "KernelDied"
_LONGEST_TEXT = 20_000  # Characters that one cell may print.
_LARGEST_DISPLAYS = 1_000_000  # Characters in one cell's pictures and tables.
_MOST_RESTARTS = 2
_SECONDS_FOR_OUTPUT = 60  # How long after a cell has ended its output may still arrive.
_LEFT_OUT = "\n[The rest is left out, because it is too long.]\n"
_log = logging.getLogger(__name__)


class NotRun(Exception):
    """Its message follows a chapter's name, and says why that chapter has no marks."""


def clipped(source: str, limit: int = _LONGEST_TEXT) -> str:
    return source if len(source) <= limit else source[:limit] + _LEFT_OUT


class _Kernel(OwnKernel):
    def start_kernel(self, *args: Any, **options: Any) -> Any:
        spec: Any = self.kernel_spec
        spec.env["NBGRADER_EXECUTION"] = "autograde"  # As nbgrader's own command sets it.
        return super().start_kernel(*args, **options)


class _Execute(Execute):
    """nbgrader's, with a limit on output. `place` is the cell that it has reached."""

    def __init__(self, settings: Config, kernels: "Kernels", fatal: Sequence[int]) -> None:
        super().__init__(
            config=settings,
            log=_log,
            kernel_name="python3",
            kernel_manager_class=_Kernel,
            shutdown_kernel="immediate",
            iopub_timeout=_SECONDS_FOR_OUTPUT,
            record_timing=False,
            store_widget_state=False,
        )
        self.kernels, self.fatal = kernels, fatal
        self.place: int | None = None
        self.spent: Counter[tuple[int, str]] = Counter()

    async def run(self) -> None:
        """If `async_execute` starts a kernel that ends at once, it leaves an error for our exit."""
        self.km = self.create_kernel_manager()
        await self.async_start_new_kernel()
        await self.async_start_new_kernel_client()
        await self.async_execute()

    async def async_execute_cell(self, cell: Any, cell_index: int, **options: Any) -> Any:
        if self.kernels.is_stopped:
            raise NotRun("was stopped")
        self.place = cell_index
        if cell_index in self.fatal:
            return _died(cell)
        return await super().async_execute_cell(cell, cell_index, **options)

    def on_cell_executed(self, **event: Any) -> None:
        reply = event["execute_reply"]["content"]
        if any(each.get("source") == "ask_exit" for each in reply.get("payload", [])):
            raise DeadKernelError("The cell called exit().")
        _shorten(reply)
        super().on_cell_executed(**event)

    def output(self, outs: Any, msg: Any, display_id: str | None, cell_index: int) -> Any:
        """An error and the text of a result are always kept, because they decide a test's mark."""
        content, kind = _shorten(msg["content"]), msg["msg_type"]
        if kind == "stream":
            account = cell_index, content["name"]
            room = _LONGEST_TEXT - self.spent[account]
            self.spent[account] += len(content["text"])
            if room < 0:
                return None
            content["text"] = clipped(content["text"], room)
        elif "data" in content:
            room = _LARGEST_DISPLAYS - self.spent[cell_index, kind]
            size = len(json.dumps(content))
            self.spent[cell_index, kind] += size
            if room < 0:
                return None
            if size > room:
                as_text = clipped(str(content["data"].get("text/plain", "")))
                content.update(data={"text/plain": as_text + _LEFT_OUT}, metadata={})
        return super().output(outs, msg, None, cell_index)


def _shorten(content: dict[str, Any]) -> dict[str, Any]:
    """Clip an error's text, if this is an error."""
    if "traceback" in content:
        content["evalue"] = clipped(content["evalue"])
        content["traceback"] = clipped("\n".join(content["traceback"])).splitlines()
    return content


def _died(cell: Cell) -> Cell:
    message = "Python stopped in or before this cell, or could not be interrupted."
    cell["outputs"] = [
        v4.new_output("error", ename=KERNEL_DIED, evalue=message, traceback=[message])
    ]
    return cell


class Kernels:
    """Runs notebooks, each in a fresh kernel and an empty folder. Threads may share it."""

    def __init__(self, settings: Config) -> None:
        self.is_stopped = False
        self._settings = settings
        self._running: set[_Execute] = set()

    def _attempt(
        self, cells: Sequence[Cell], files: Mapping[str, bytes], fatal: Sequence[int]
    ) -> tuple[list[Cell], int | None]:
        """The cells with their outputs, and the place of the one that killed the kernel, if any."""
        client = _Execute(self._settings, self, fatal)
        client.nb = v4.new_notebook()
        client.nb.cells = [from_dict(cell | {"source": text(cell)}) for cell in cells]
        with TemporaryDirectory(prefix="ztpgini-", ignore_cleanup_errors=True) as folder:
            fill_scratch(Path(folder), files)
            client.resources = {"metadata": {"path": folder}}
            self._running.add(client)
            try:
                asyncio.run(client.run())
            except (CellTimeoutError, DeadKernelError, RuntimeError) as error:
                if client.place is None:
                    raise NotRun(f"could not be run: {quote(error, 200)}") from None
                return client.nb.cells, client.place
            finally:
                self._running.discard(client)
        return client.nb.cells, None

    def run(self, cells: Sequence[Cell], files: Mapping[str, bytes]) -> list[Cell]:
        """The cells with their outputs. If one kills the kernel, start again without it."""
        fatal: list[int] = []
        while True:
            executed, place = self._attempt(cells, files, fatal)
            if self.is_stopped:
                raise NotRun("was stopped")
            if place is None:
                break
            if len(fatal) == _MOST_RESTARTS:
                for cell in filter(is_code, executed[place:]):
                    _died(cell)
                break
            fatal.append(place)
        if failures := errors(filter(is_setup, executed)):
            raise NotRun(f"failed in the setup, with {quote(failures[0], 200)}")
        if (ignore := IgnorePattern(config=self._settings)).enabled:
            executed = ignore.preprocess(from_dict({"cells": executed}), {})[0].cells
        return executed

    def _stop(self) -> None:
        self.is_stopped = True
        for client in list(self._running):
            with suppress(AttributeError, OSError):  # Its kernel has not started, or has ended.
                client.km.provisioner.process.kill()

    @contextmanager
    def side_by_side(
        self, jobs: Sequence[Callable[[], Any]]
    ) -> Iterator[Iterator[tuple[int, Future[Any]]]]:
        """Do a job on each core, and give each one's place and result as it ends.

        The work is in the kernels, so threads are enough. Leaving early, as by Ctrl-C, kills them.
        """
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        pool = ThreadPoolExecutor(cores)
        try:
            places = {pool.submit(job): place for place, job in enumerate(jobs)}
            yield ((places.pop(future), future) for future in as_completed(list(places)))
        finally:
            self._stop()
            pool.shutdown(cancel_futures=True)
