"""The installed package as a wheel, for those who have only the site or a hand-out.

A build backend would need the project's folder, which an installed package does not have. So the
wheel is put together again from what was installed. `.ci/install` holds it to the backend's.
"""

from base64 import urlsafe_b64encode
from collections.abc import Mapping
from hashlib import sha256
from importlib.metadata import distribution, version
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from .source import BUNDLED, ROOT, book_files, read_source

_PACKAGES = ("ztpgini", "ztpbook")
_SOURCE_SUFFIXES = (".py", ".pyi", ".typed", ".js", ".css")
_METADATA = ("METADATA", "WHEEL", "entry_points.txt", "licenses/LICENSE")
_READABLE_FILE = 0o100644 << 16  # A zip file keeps Unix modes in the upper half of a word.


def zipped(files: Mapping[str, bytes]) -> bytes:
    """A zip file with no time stamps, so that the same files give the same bytes."""
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = ZipInfo(name)
            entry.external_attr = _READABLE_FILE
            archive.writestr(entry, content, ZIP_DEFLATED)
    return buffer.getvalue()


def _package_files() -> dict[str, bytes]:
    files = {}
    for path in sorted(path for package in _PACKAGES for path in (ROOT / package).rglob("*")):
        name = path.relative_to(ROOT)
        is_hidden = any(part.startswith(".") for part in name.parts)  # Such as a checkpoint.
        if path.suffix in _SOURCE_SUFFIXES and not is_hidden and not path.is_relative_to(BUNDLED):
            files[name.as_posix()] = read_source(path)
    book = BUNDLED.relative_to(ROOT).as_posix()
    return files | {f"{book}/{name}": content for name, content in book_files().items()}


def _record_line(name: str, content: bytes) -> str:
    digest = urlsafe_b64encode(sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


def wheel_name() -> str:
    return f"ztpgini-{version('ztpgini')}-py3-none-any.whl"


def wheel() -> tuple[str, bytes]:
    """The wheel's file name, and its content."""
    installed = distribution("ztpgini")
    release = f"ztpgini-{installed.version}"
    files = _package_files()
    for name in _METADATA:
        text = installed.read_text(name)
        if text is None:
            raise ValueError(f"This installation of ztpgini has lost its {name}. Install it again.")
        files[f"{release}.dist-info/{name}"] = text.encode()
    record = f"{release}.dist-info/RECORD"
    lines = [_record_line(name, content) for name, content in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    return wheel_name(), zipped(files)
