"""The two clients. They differ only in how they wait."""

from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import asynccontextmanager, contextmanager
from typing import Any, Generic, Self, TypeVar, Unpack

import anyio
import httpx

from ._flows import Awaiting, Blocking
from ._operations import Operations
from ._outcomes import HeldPayment
from ._pages import Pages
from ._requests import Connection, filled
from .types import PaymentTerms

Http = TypeVar("Http", httpx.Client, httpx.AsyncClient)


class _Client(Operations, Generic[Http]):
    _http: Http
    _new_http: type[Http]

    def __init__(
        self,
        url: str,
        api_key: str | None = None,
        *,
        signer: httpx.Auth | None = None,
        timeout: float = 10,
        retries: int = 3,
        max_wait: float = 60,
        http: Http | None = None,
    ) -> None:
        """
        Args:
            url: Where the API is, without /v1.
            api_key: Not needed for public routes.
            signer: An `AgentSigner`, to call as an agent.
            timeout: The seconds that each try may take.
            retries: How often a request is repeated after 429, 502, 503, 504, a time-out or a lost connection.
            max_wait: A longer Retry-After, in seconds, is raised and not waited for.
            http: Your own httpx client, for a proxy or a certificate. It stays yours to close.
        """
        # A key that was read from a file often ends in a line break.
        super().__init__(Connection(url, api_key and api_key.strip(), signer, timeout, retries, max_wait))
        if http is not None and not isinstance(http, self._new_http):
            raise TypeError(f"{type(self).__name__} needs an httpx.{self._new_http.__name__} as http")
        self._owns_http = http is None
        self._http = http or self._new_http()


class TrustClient(_Client[httpx.Client], Blocking):
    """Calls the registry. One client serves any number of threads."""

    _new_http = httpx.Client

    def paginate(
        self, path: str, *, path_params: Mapping[str, object] | None = None, query: Mapping[str, Any] | None = None
    ) -> Iterator[Any]:
        """Every item of a list, fetched page by page as it is needed."""
        pages = Pages(self._connection, filled(path, path_params or {}), query)
        while pages.has_more:
            yield from self._run(pages.next())

    @contextmanager
    def payment(self, *, wait_for_review: float = 0, **terms: Unpack[PaymentTerms]) -> Iterator[HeldPayment]:
        """Raises `PaymentRefused` unless the payment may be made, and records its outcome when the block ends.

        A payment that is held for review waits up to `wait_for_review` seconds for a person.
        """
        held = self._run(self._payments.begin(terms, wait_for_review))
        try:
            yield held
        except BaseException as error:
            self._run(self._payments.end(held, terms, error))
            raise
        self._run(self._payments.end(held, terms, None))

    def close(self) -> None:
        """Tries once more to send the outcomes that are owed, and closes the connections."""
        try:
            self._run(self._payments.flush())
        finally:
            if self._owns_http:
                self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class AsyncTrustClient(_Client[httpx.AsyncClient], Awaiting):
    """`TrustClient` for use with `await`, `async for` and `async with`."""

    _new_http = httpx.AsyncClient

    async def paginate(
        self, path: str, *, path_params: Mapping[str, object] | None = None, query: Mapping[str, Any] | None = None
    ) -> AsyncIterator[Any]:
        """As `TrustClient.paginate`."""
        pages = Pages(self._connection, filled(path, path_params or {}), query)
        while pages.has_more:
            for item in await self._run(pages.next()):
                yield item

    @asynccontextmanager
    async def payment(self, *, wait_for_review: float = 0, **terms: Unpack[PaymentTerms]) -> AsyncIterator[HeldPayment]:
        """As `TrustClient.payment`. The outcome is recorded also if the task is cancelled."""
        held = await self._run(self._payments.begin(terms, wait_for_review))
        error: BaseException | None = None
        try:
            yield held
        except BaseException as raised:
            error = raised
            raise
        finally:
            with anyio.CancelScope(shield=True):
                await self._run(self._payments.end(held, terms, error))

    async def aclose(self) -> None:
        """As `TrustClient.close`."""
        try:
            await self._run(self._payments.flush())
        finally:
            if self._owns_http:
                await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()
