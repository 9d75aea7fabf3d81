import contextlib
import functools
import os
import queue
import re
import signal
import subprocess
import threading
import time
import uuid
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx

ROOT = Path(__file__).parents[2]
USED_PORTS = set()
NEEDED_TO_RUN = re.compile(r"PATH|HOME|TMPDIR|POSTGRES_BIN|NODE_EXTRA_CA_CERTS|npm_config_.*|.*_proxy", re.IGNORECASE)


def unique(name):
    return f"{name}-{uuid.uuid4().hex[:12]}"


def new_wallet():
    return f"0x{os.urandom(20).hex()}"


def new_key(admin, **fields):
    return admin.request("POST", "/v1/admin/accounts", body={"name": unique("a"), "plan": "pro", **fields})["api_key"]


def ban(admin, agent_id):
    admin.request("POST", "/v1/agents/{id}/ban", path_params={"id": agent_id}, body={"reason": "A scam"})


@contextlib.contextmanager
def running(arguments, settings, until):
    """Runs one of the project's scripts, and gives the first line that it prints with `until` in it."""
    # No setting of the caller's, such as DATABASE_URL, may reach the stack.
    kept = {name: value for name, value in os.environ.items() if NEEDED_TO_RUN.fullmatch(name)}
    with subprocess.Popen(
        ["node", "scripts/launch.js", *arguments],
        cwd=ROOT,
        env=kept | settings,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        lines, said = queue.Queue(), []
        reader = threading.Thread(target=lambda: [*map(lines.put, process.stdout), lines.put(None)])
        reader.start()
        try:
            while not said or until not in said[-1]:
                said.append(lines.get(timeout=600))
                assert said[-1] is not None, "".join(said[:-1])
            yield said[-1].strip()
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGINT)
            reader.join()


class Awaited:
    """An AsyncTrustClient behind plain calls. It runs on an event loop in another thread."""

    def __init__(self, client, portal):
        self._client, self._portal = client, portal

    def __getattr__(self, name):
        method = getattr(self._client, "aclose" if name == "close" else name)
        return lambda *args, **kwargs: self._portal.call(functools.partial(method, *args, **kwargs))

    def payment(self, **terms):
        return self._portal.wrap_async_context_manager(self._client.payment(**terms))

    def paginate(self, *args, **kwargs):
        items = self._client.paginate(*args, **kwargs)
        try:
            while (item := self._portal.call(anext, items, None)) is not None:
                yield item
        finally:
            self._portal.call(items.aclose)


@dataclass
class Seen:
    method: str
    path: str
    headers: dict
    body: bytes
    at: float


class Proxy:
    """Stands before the registry. Each of `moods` answers one request, and after them `mood` answers all."""

    def __init__(self, upstream):
        self.seen, self.moods, self.mood = [], [], forward
        self.closing = threading.Event()
        proxy = self

        class Handler(BaseHTTPRequestHandler):
            def serve(self):
                body = self.rfile.read(int(self.headers.get("content-length", 0)))
                headers = {name.lower(): value for name, value in self.headers.items()}
                proxy.seen.append(Seen(self.command, self.path, headers, body, time.monotonic()))
                self.closing = proxy.closing
                self.pass_on = lambda: proxy.http.request(self.command, self.path, headers=headers, content=body)
                with contextlib.suppress(ConnectionError):
                    (proxy.moods.pop(0) if proxy.moods else proxy.mood)(self)

            do_GET = do_POST = serve

            def log_message(self, *_):
                pass

        self.http = httpx.Client(base_url=upstream, timeout=60)
        # The registry remembers an origin, so no two tests may have one port.
        while (server := ThreadingHTTPServer(("127.0.0.1", 0), Handler)).server_port in USED_PORTS:
            server.server_close()
        USED_PORTS.add(server.server_port)
        self._server = server
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,)).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()
        self.http.close()


def answer(status, body=b"", headers=None):
    def mood(handler):
        handler.send_response(status)
        for name, value in {"content-length": len(body), **(headers or {})}.items():
            handler.send_header(name, str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return mood


def forward(handler):
    response = handler.pass_on()
    answer(response.status_code, response.content, {"content-type": response.headers["content-type"]})(handler)


def lose_answer(handler):
    handler.pass_on()


def hang(handler):
    handler.closing.wait()


def drip(handler):
    answer(200, headers={"content-length": 10**6})(handler)
    while not handler.closing.wait(0.02):
        handler.wfile.write(b" ")
