"""Two small public data sets.

`faithful`: 272 eruptions of the Old Faithful geyser (Härdle 1991; Azzalini and Bowman 1990).
`meuse`: 155 soil samples from beside the river Meuse (Rikken and van Rijn 1993).
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ..base.options import one_of

if TYPE_CHECKING:
    import pandas as pd

EXAMPLES = ("faithful", "meuse")


def example_path(name: str) -> Path:
    return Path(__file__).with_name(f"{one_of('example', name, EXAMPLES)}.csv")


def load_example(name: str) -> pd.DataFrame:
    """Load one of the two bundled data sets.

    Parameters
    ----------
    name : {"faithful", "meuse"}
        Old Faithful's eruptions, or soil samples from beside the Meuse.

    Returns
    -------
    pandas.DataFrame
        A row for each eruption or sample.

    Examples
    --------
    >>> load_example("faithful").columns.tolist()
    ['eruptions', 'waiting']
    """
    import pandas as pd

    return pd.read_csv(example_path(name))
