from collections.abc import Mapping
from typing import Any

from ._flows import Flow
from ._requests import Call, Connection

_PAGE_SIZE = 100


class Pages:
    """A list of the API, read a page at a time."""

    def __init__(self, connection: Connection, path: str, query: Mapping[str, Any] | None = None) -> None:
        self._connection, self._path = connection, path
        self._query = {"limit": _PAGE_SIZE, **(query or {})}
        self.has_more = True

    def next(self) -> Flow[list[Any]]:
        page = yield from self._connection.heed(Call("GET", self._path, self._query))
        lists = [value for name, value in page.items() if isinstance(value, list) and name != "warnings"]
        if "next_cursor" not in page or not lists:
            raise ValueError(f"{self._path} has no pages. Read it with request()")
        self._query["cursor"] = page["next_cursor"]
        self.has_more = page["next_cursor"] is not None
        return lists[0]
