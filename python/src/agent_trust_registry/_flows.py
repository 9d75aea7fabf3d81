"""The logic is written once, as generators that yield what they wait for. A runner does the waiting, in its own way."""

import functools
import time
from collections.abc import Callable, Coroutine, Generator
from dataclasses import dataclass
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeAlias, TypeVar, overload

import anyio
import httpx

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Send:
    """One try of a request. It is answered with the response, read to its end."""

    method: str
    url: httpx.URL
    headers: dict[str, str]
    content: bytes | None
    timeout: float
    auth: httpx.Auth | None

    def options(self) -> dict[str, Any]:
        # A redirect would take the API key to wherever it leads.
        return {**vars(self), "auth": self.auth or httpx.USE_CLIENT_DEFAULT, "follow_redirects": False}


@dataclass(frozen=True)
class Pause:
    seconds: float


Flow: TypeAlias = Generator[Send | Pause, Any, Result]


def _resume(flow: Flow[Any], outcome: object) -> Send | Pause:
    """An interrupt or a cancellation is passed in too, so that a flow can note what it still owes."""
    return flow.throw(outcome) if isinstance(outcome, BaseException) else flow.send(outcome)


class _Timed(httpx.SyncByteStream):
    """httpx limits each read, so a body that drips could take for ever."""

    def __init__(self, stream: Any, deadline: float) -> None:
        self._stream, self._deadline = stream, deadline

    def __iter__(self) -> Generator[bytes, None, None]:
        for chunk in self._stream:
            yield chunk
            if time.monotonic() > self._deadline:
                raise TimeoutError

    def close(self) -> None:
        self._stream.close()


class Blocking:
    _http: httpx.Client

    def _run(self, flow: Flow[Result]) -> Result:
        outcome: object = None
        while True:
            try:
                step = _resume(flow, outcome)
            except StopIteration as end:
                result: Result = end.value
                return result
            try:
                outcome = self._take(step)
            except BaseException as error:
                outcome = error

    def _take(self, step: Send | Pause) -> httpx.Response | None:
        if isinstance(step, Pause):
            time.sleep(step.seconds)
            return None
        deadline = time.monotonic() + step.timeout
        with self._http.stream(**step.options()) as response:
            response.stream = _Timed(response.stream, deadline)
            response.read()
            return response


class Awaiting:
    _http: httpx.AsyncClient

    async def _run(self, flow: Flow[Result]) -> Result:
        outcome: object = None
        while True:
            try:
                step = _resume(flow, outcome)
            except StopIteration as end:
                result: Result = end.value
                return result
            try:
                outcome = await self._take(step)
            except BaseException as error:
                outcome = error

    async def _take(self, step: Send | Pause) -> httpx.Response | None:
        if isinstance(step, Pause):
            await anyio.sleep(step.seconds)
            return None
        with anyio.fail_after(step.timeout):
            return await self._http.request(**step.options())


class Operation(Generic[Arguments, Result]):
    """Makes a flow a plain method of a blocking client, and a coroutine method of an awaiting one."""

    def __init__(self, flow: Callable[Concatenate[Any, Arguments], Flow[Result]]) -> None:
        @functools.wraps(flow)
        def blocking(client: Blocking, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            return client._run(flow(client, *args, **kwargs))

        @functools.wraps(flow)
        async def awaiting(client: Awaiting, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            return await client._run(flow(client, *args, **kwargs))

        self._blocking, self._awaiting = blocking, awaiting

    @overload
    def __get__(self, client: Blocking, owner: type) -> Callable[Arguments, Result]: ...
    @overload
    def __get__(self, client: Awaiting, owner: type) -> Callable[Arguments, Coroutine[Any, Any, Result]]: ...
    @overload
    def __get__(self, client: None, owner: type) -> Self: ...
    def __get__(self, client: object, owner: type) -> object:
        method: Any = self._awaiting if issubclass(owner, Awaiting) else self._blocking
        return method.__get__(client, owner)
