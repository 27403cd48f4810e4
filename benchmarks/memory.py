"""A process's memory, on any system."""

import sys

import psutil


def resident_megabytes(process: int) -> float:
    """What the process with this id holds now."""
    return float(psutil.Process(process).memory_info().rss / 1e6)


def peak_megabytes() -> float:
    """The most that this process has held."""
    if sys.platform == "win32":
        return float(psutil.Process().memory_info().peak_wset / 1e6)
    import resource  # noqa: TID251

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)
