"""Blocks through threads on this machine, or through the workers of a Dask cluster.

Both yield as blocks finish, and at least every tenth of a second, so that the caller can report and cancel.
"""

import os
import pickle
import queue
from collections.abc import Generator
from concurrent import futures
from itertools import islice
from typing import Any

import numpy as np

from ..._errors import InputError
from .volumes import UnfinishedVolumes, VolumeJob, invert_block

_POLL_S, _CONNECT_S = 0.1, 5.0
_BLOCKS_A_TASK, _TASKS_A_THREAD = 4, 2
# Each thread holds up to about 50 MB.
_MOST_THREADS = 12


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def keep_freed_memory() -> None:
    """Once glibc has freed one large array it keeps that much memory for reuse.

    Without this, every block's arrays go back to the system and are faulted in again, which costs a third of a run.
    """
    np.empty(31 * 2**20, np.uint8)


def run_locally(volumes: UnfinishedVolumes) -> Generator[None, None, None]:
    from threadpoolctl import threadpool_limits

    keep_freed_memory()
    threads = min(usable_cores(), _MOST_THREADS)
    waiting = iter(np.flatnonzero(~volumes.done).tolist())

    def work(number: int) -> None:
        volumes.write(number, invert_block(volumes.job, number))

    # The blocks are the parallel part; threads inside BLAS would only fight them for the cores.
    with threadpool_limits(1), futures.ThreadPoolExecutor(threads, "seisimp-block") as pool:
        running: set[futures.Future[None]] = set()
        try:
            while True:
                running.update(
                    pool.submit(work, number) for number in islice(waiting, _TASKS_A_THREAD * threads - len(running))
                )
                if not running:
                    return
                finished, running = futures.wait(running, _POLL_S, futures.FIRST_COMPLETED)
                for future in finished:
                    future.result()
                yield
        finally:
            pool.shutdown(cancel_futures=True)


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

    todo = np.flatnonzero(~volumes.done).tolist()
    waiting = (todo[start : start + _BLOCKS_A_TASK] for start in range(0, len(todo), _BLOCKS_A_TASK))
    running: set[Any] = set()
    arrived: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        job = client.submit(pickle.loads, pickle.dumps(volumes.job), pure=False)
        while True:
            room = _TASKS_A_THREAD * max(sum(client.nthreads().values()), 1) - len(running)
            for numbers in islice(waiting, max(room, 0)):
                future = client.submit(_invert_blocks, job, numbers, pure=False)
                future.add_done_callback(arrived.put)
                running.add(future)
            if not running:
                return
            try:
                finished = [arrived.get(timeout=_POLL_S)]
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
