"""The threads that Passerby keeps from one piece of work to the next."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache


@cache
def pool(purpose: str, threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix=f"passerby {purpose}")


def end_pools() -> None:
    """Let each thread end once its work is done. Later work starts new ones."""
    pool.cache_clear()  # an executor that nobody holds ends its threads
