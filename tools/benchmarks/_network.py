"""A slow network on this machine. Chromium's own throttle gives web sockets no latency."""

import contextlib
import queue
import socket
import threading
import time
from collections.abc import Iterator

LATENCY = 0.1  # seconds there and back
BYTES_A_SECOND = 5e6 / 8  # each way, shared by all connections


class Link:
    """Relays a local server's traffic. Until it is `slow`, it does so at full speed."""

    def __init__(self, server_port: int, slow: bool) -> None:
        self.slow = slow
        self._server = ("127.0.0.1", server_port)
        self._door = socket.create_server(("127.0.0.1", 0))
        self._free_at = {"up": 0.0, "down": 0.0}
        self._lock = threading.Lock()
        self.address = f"http://127.0.0.1:{self._door.getsockname()[1]}"

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                near, far = self._door.accept()[0], socket.create_connection(self._server)
                ready = time.monotonic() + LATENCY * self.slow  # after TCP's handshake
                for source, sink, way in [(near, far, "up"), (far, near, "down")]:
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    wire: queue.Queue[tuple[float, bytes]] = queue.Queue()
                    wire.put((ready, b""))
                    _start(self._read, source, wire, way)
                    _start(self._write, sink, wire)

    def _read(self, source: socket.socket, wire: queue.Queue, way: str) -> None:
        with contextlib.suppress(OSError):
            while data := source.recv(8192):
                with self._lock:
                    begins = max(time.monotonic(), self._free_at[way])
                    sent = self._free_at[way] = (
                        begins + self.slow * len(data) / BYTES_A_SECOND
                    )
                wire.put((sent + self.slow * LATENCY / 2, data))
                # Queue no more than a router would, so that connections take turns.
                time.sleep(max(0, begins - time.monotonic()))
        wire.put(None)

    def _write(self, sink: socket.socket, wire: queue.Queue) -> None:
        with contextlib.suppress(OSError):
            for due, data in iter(wire.get, None):
                time.sleep(max(0, due - time.monotonic()))
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)


@contextlib.contextmanager
def link_to(address: str, *, slow: bool) -> Iterator[Link]:
    """A `Link` to the server at this local address."""
    link = Link(int(address.rpartition(":")[2]), slow)
    with link._door:
        _start(link._accept)
        yield link


def _start(work: object, *arguments: object) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()
