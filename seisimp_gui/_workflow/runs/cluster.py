"""Blocks through the workers of a Dask cluster. It yields as `run_locally` does."""

import pickle
import queue
from collections.abc import Generator
from concurrent import futures
from itertools import islice
from typing import Any

import numpy as np

from ..._errors import InputError
from .local import POLL_S, TASKS_A_WORKER, keep_freed_memory
from .volumes import UnfinishedVolumes, VolumeJob, invert_block

_CONNECT_S = 5.0
_BLOCKS_A_TASK = 4


def _invert_blocks(job: VolumeJob, numbers: list[int]) -> dict[int, dict[str, np.ndarray]]:
    keep_freed_memory()
    return {number: invert_block(job, number) for number in numbers}


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A cluster needs Dask. Install the extra: pip install ".[cluster]".') from None
    try:
        return Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check the address, and that it is running."
        ) from None


def run_on_cluster(volumes: UnfinishedVolumes, client: Any) -> Generator[None, None, None]:
    """Workers read the stacks from shared storage and send results back, so only this machine writes.

    The plan is a task's argument and not scattered data, so that the scheduler can hand it out again if a worker dies.
    """
    from distributed import KilledWorker
    from distributed.client import FutureCancelledError

    todo = volumes.remaining()
    waiting = (todo[start : start + _BLOCKS_A_TASK] for start in range(0, len(todo), _BLOCKS_A_TASK))
    running: set[Any] = set()
    arrived: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        job = client.submit(pickle.loads, pickle.dumps(volumes.job), pure=False)
        while True:
            room = TASKS_A_WORKER * max(sum(client.nthreads().values()), 1) - len(running)
            for numbers in islice(waiting, max(room, 0)):
                future = client.submit(_invert_blocks, job, numbers, pure=False)
                future.add_done_callback(arrived.put)
                running.add(future)
            if not running:
                return
            try:
                finished = [arrived.get(timeout=POLL_S)]
            except queue.Empty:
                finished = []
            for future in finished:
                running.remove(future)
                for number, encoded in future.result().items():
                    volumes.write(number, encoded)
            yield
    except (OSError, KilledWorker, FutureCancelledError, futures.CancelledError) as error:
        raise InputError(f"The cluster failed ({error}). Run again to resume from the finished blocks.") from None
    except ImportError as error:
        raise InputError(
            f"A worker lacks a module ({error}). Install this version of SeisImp on every worker."
        ) from None
