"""Finds the fewest additions for a fast matrix multiplication scheme, and proves what it finds.

Each command is a function, with its flags as keywords. An input is a path, a built-in such as
``"@laderman"``, or the result of another call.
"""

from ._call import Progress
from ._errors import Error, InternalError, Interrupted, Refuted, Undecided, Unusable
from ._from_arrays import from_arrays, from_matrix
from ._jobs import (
    best,
    bound,
    export,
    lift,
    multiply,
    optimize,
    records,
    report,
    schedule,
    search,
    sweep,
    verify,
    verify_all,
)
from ._native import __version__
from ._results import Line, Report, Result
from ._trace import trace

__all__ = [
    "Error",
    "InternalError",
    "Interrupted",
    "Line",
    "Progress",
    "Refuted",
    "Report",
    "Result",
    "Undecided",
    "Unusable",
    "__version__",
    "best",
    "bound",
    "export",
    "from_arrays",
    "from_matrix",
    "lift",
    "multiply",
    "optimize",
    "records",
    "report",
    "schedule",
    "search",
    "sweep",
    "trace",
    "verify",
    "verify_all",
]
