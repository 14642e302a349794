"""A stopwatch of CPU time."""

import time


class Clock:
    def __init__(self) -> None:
        self._since = time.process_time()

    @property
    def seconds(self) -> float:
        return time.process_time() - self._since
