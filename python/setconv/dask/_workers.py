"""The resources that the current cluster's workers can give a task."""

from __future__ import annotations

import inspect

from .._options import natural

# Dask spreads tasks over the cores, so each task uses one thread.
ONE_THREAD = (1, None, None)


def memory(max_memory: int | None, share: int) -> int | None:
    """`max_memory` if given, or else 1 / `share` of the least memory per thread of any worker."""
    if max_memory is not None:
        return natural("max_memory", max_memory)
    try:
        from distributed import Client

        client = Client.current()
    except (ImportError, ValueError):
        return None
    # Newer versions list only five workers, unless they are asked for all.
    has_limit = "n_workers" in inspect.signature(client.scheduler_info).parameters
    info = client.scheduler_info(n_workers=-1) if has_limit else client.scheduler_info()
    workers = info["workers"].values()
    limits = (w["memory_limit"] // w["nthreads"] // share for w in workers if w["memory_limit"])
    return min(limits, default=None)
