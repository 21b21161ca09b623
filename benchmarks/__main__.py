"""Print the speed table in Markdown. Run `python -m benchmarks` from the repository's root."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from . import _browser, _marking, _peers, _reading, _rerun, _scaling
from ._timing import markdown

BENCHMARKS = [
    _scaling.start,
    _peers.paper_study,
    _peers.long_study,
    _peers.own_estimator,
    _peers.sample_gini,
    _peers.sampler,
    _peers.fit,
    _scaling.growth,
    _scaling.memory,
    _scaling.unbiased,
    _reading.million_rows,
    _reading.largest_file,
    _rerun.rerun,
    _marking.marking,
    _browser.page_study,
    _browser.page_stall,
    _browser.page_editing,
]


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    names = ["numpy", "scipy", "pandas", "inequality", "statsmodels"]
    return (
        f"{model[1] if model else platform.processor()}, {os.cpu_count()} cores, "
        f"{platform.system()} {platform.machine()}; Python {platform.python_version()}, "
        + ", ".join(f"{name} {version(name)}" for name in names)
    )


def main() -> None:
    os.environ["ZTPGINI_PROGRESS"] = "0"
    print("| Work | ztpgini | Beside | Its figure | Result | Target | Verdict |")
    print("|---|--:|---|--:|---|---|---|")
    for benchmark in BENCHMARKS:
        for row in benchmark():
            print(markdown(row), flush=True)
    print(f"\nMeasured on {machine()}.")


if __name__ == "__main__":
    main()
