"""A private D-Bus, and stand-ins for the desktop's services on it."""

import subprocess
import threading
from contextlib import contextmanager, suppress

from tests.processes import Processes, require_programs

CONFIG = """\
<busconfig>
  <type>session</type>
  <listen>unix:path={socket}</listen>
  <policy context="default">
    <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
  </policy>
</busconfig>
"""


@contextmanager
def private_bus(folder):
    """Yields its address. It can start no services, so only the test's own are on it."""
    require_programs("dbus-daemon")
    config = folder / "bus.conf"
    config.write_text(CONFIG.format(socket=folder / "bus"))
    with Processes() as processes:
        command = ["dbus-daemon", f"--config-file={config}", "--print-address"]
        daemon = processes.start(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        yield daemon.stdout.readline().decode().strip()


class RefusalError(Exception):
    """Raised by a stand-in's method to answer with a D-Bus error."""


class Service:
    """Owns `names`, and answers each call with `answer(member, message) -> (signature, body)`."""

    def __init__(self, address, *names):
        from jeepney.bus_messages import message_bus
        from jeepney.io.blocking import open_dbus_connection

        self.calls = []
        self.connection = open_dbus_connection(address)
        for name in names:
            self.connection.send_and_get_reply(message_bus.RequestName(name))
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def answer(self, member, message):
        raise NotImplementedError

    def _serve(self):
        from jeepney import HeaderFields, MessageType, new_error, new_method_return

        while not self._done.is_set():
            with suppress(TimeoutError):
                message = self.connection.receive(timeout=0.05)
                if message.header.message_type != MessageType.method_call:
                    continue
                member = message.header.fields[HeaderFields.member]
                self.calls.append((member, message))
                try:
                    reply = new_method_return(message, *self.answer(member, message))
                except RefusalError:
                    reply = new_error(message, "org.freedesktop.DBus.Error.Failed")
                self.connection.send(reply)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        self.connection.close()
