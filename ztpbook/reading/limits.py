"""The largest input that is read."""

MAX_COUNT = 10**8
MAX_OBSERVATIONS = 10**12
MAX_BYTES = 100 * 10**6
MAX_UNPACKED_BYTES = 200 * 10**6
MAX_ROWS = 2 * 10**6
MAX_COLUMNS = 16_384
MAX_CELLS = 30 * 10**6


def check(size: int, limit: int, what: str) -> None:
    """Refuse a file that has more than `limit` of something."""
    if size > limit:
        raise ValueError(
            f"The file has more than {limit:,} {what}, which is the limit. "
            "Save only the counts, or a frequency table of them."
        )
