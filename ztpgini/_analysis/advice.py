"""What to report, and the words for it. chapters/what_to_report.ipynb gives the evidence.

The online page fills in the same templates.
"""

from typing import Any

import numpy as np

from .._estimation.model_free import ENOUGH
from .._estimation.table import Table

TEST_LEVEL = 0.05
# Below either figure the test often misses a wrong model, and the correction adds error.
FEW_COUNTS, FEW_ABOVE_ONE = 30, 10
# A simulated p-value within this many standard errors of the level could fall on its other side.
CLOSE_ERRORS = 3
# A p-value is printed to this step if its standard error is smaller, and else to two decimals.
PVALUE_STEP = 0.001

ANSWER = (
    "The Gini coefficient of the {n}{which} counts is {estimate} "
    "(conservative {level}% interval {low} to {high})."
)
WITH_ZEROS = (
    "With the {zeros} kept, the Gini coefficient is {estimate} (conservative {level}% interval "
    "{low} to {high}). Quote that one if zeros are part of your question, as in an outbreak."
)
NOT_ENOUGH = (
    f"With fewer than {ENOUGH}{{which}} counts, {{whose}} is only a rough guide: it is wide, and "
    "can still be too low if the sample missed some rare, large counts."
)
CONSERVATIVE = (
    "A conservative interval is made wide on purpose, to allow for long tails. It usually holds "
    "the true value more often than its level says."
)
_WITHOUT_THE_ZTP = "So the estimate is the standard one, and those that need the ZTP are left out."
VERDICTS = {
    "stands": "The ZTP is not rejected, so the estimate for the positive counts has the paper's "
    "correction.",
    "untested": "The sample is too small to tell whether the ZTP holds. That takes at least "
    f"{FEW_COUNTS} positive counts, and at least {FEW_ABOVE_ONE} of them must be 2 or more. So the "
    "estimate is the standard one.",
    "more": f"The ZTP is rejected: the counts vary more than it allows. {_WITHOUT_THE_ZTP}",
    "less": f"The ZTP is rejected: the counts vary less than it allows. {_WITHOUT_THE_ZTP}",
}
CLOSE_CALL = (
    f"This is a close call: p is simulated, and is within its noise of {TEST_LEVEL}, so other "
    "random numbers could give the other verdict."
)


def verdict(positive: Table, pvalue: Any, dispersion: Any) -> Any:
    """For each sample, a key of `VERDICTS`."""
    few = (positive.n < FEW_COUNTS) | (
        positive.sum((positive.values > 1).astype(float)) < FEW_ABOVE_ONE
    )
    rejected = np.where(dispersion > 1, "more", "less")
    return np.where(pvalue <= TEST_LEVEL, rejected, np.where(few, "untested", "stands"))


def method_for(verdict: Any) -> Any:
    return np.where(verdict == "stands", "corrected", "standard")
