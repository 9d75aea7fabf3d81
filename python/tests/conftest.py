"""One real stack for all tests, started as a user starts it. Each test makes its own account and ids."""

import json
import os
import tempfile
from pathlib import Path

import pytest
from anyio.from_thread import start_blocking_portal
from support import Awaited, Proxy, new_key, running

from agent_trust_registry import AsyncTrustClient, TrustClient

os.environ["NO_PROXY"] = os.environ["no_proxy"] = "127.0.0.1"


@pytest.fixture(scope="session")
def stack():
    if folder := os.environ.get("RUNNING_STACK_DIR"):
        yield json.loads(Path(folder, "local.json").read_text())
        return
    with (
        tempfile.TemporaryDirectory(prefix="agent-trust-python-") as folder,
        running(["scripts/cli.ts", "start"], {"DATA_DIR": folder, "PORT": "0"}, until="is ready"),
    ):
        yield json.loads(Path(folder, "local.json").read_text())


@pytest.fixture(scope="session")
def admin(stack):
    with TrustClient(stack["apiUrl"], stack["adminKey"], timeout=60) as client:
        yield client


@pytest.fixture
def key(admin):
    return new_key(admin)


@pytest.fixture(params=["sync", "async"])
def connect(request, stack, key):
    """Makes clients of either kind, which a test then uses in the same way."""
    with start_blocking_portal() as portal:
        made = []

        def connect(url=stack["apiUrl"], api_key=key, **options):
            if request.param == "sync":
                made.append(TrustClient(url, api_key=api_key, **options))
            else:
                made.append(Awaited(AsyncTrustClient(url, api_key=api_key, **options), portal))
            return made[-1]

        yield connect
        for client in made:
            client.close()


@pytest.fixture
def client(connect):
    return connect()


@pytest.fixture
def proxy(stack):
    with Proxy(stack["apiUrl"]) as proxy:
        yield proxy
