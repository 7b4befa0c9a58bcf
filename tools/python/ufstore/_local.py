"""Runs `ufctl up` for as long as this process wants it."""

import os
import shutil
import subprocess
import tempfile
import weakref
from collections.abc import Mapping, Sequence
from typing import IO, Any, Optional, Union

from ._administration import Option, encode_option
from ._errors import Error, InvalidError, UnavailableError

OptionValues = Union[Option, Sequence[Option], None]
Options = Mapping[str, OptionValues]

_FIXED_FLAGS = {"listen": "127.0.0.1:0", "resp": "127.0.0.1:0", "http": "off"}
_USAGE_STATUS = 2
_QUOTED_LOG_LINES = 10

# The shell becomes ufctl, and leaves a watcher behind that reads a pipe from Python. However Python
# ends, the pipe closes, and the watcher stops the process group that only the two of them are in.
# The kernel's own signal on a parent's death would come when the starting thread ends.
_WATCHED_COMMAND = """
exec 3<&0 </dev/null
(read -r _ <&3; kill -TERM -$$) >/dev/null 2>&1 &
exec "$@" 3<&-
"""

_lifelines: "weakref.WeakSet[IO[bytes]]" = weakref.WeakSet()


def _close_lifelines() -> None:
    """A forked process must not keep the store running once its parent has died."""
    for lifeline in list(_lifelines):
        lifeline.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_lifelines)


class LocalStore:
    def __init__(self, path: str, options: Options, secret: Optional[str]) -> None:
        """Returns once the store serves, however long it takes to load."""
        command = _command(path, options)
        # Variables that are meant for some other store must not redirect or change this one.
        environment = {name: text for name, text in os.environ.items() if name[:3] != "UF_"}
        if secret:
            environment["UF_SECRET"] = secret
        self._owner_id = os.getpid()
        with tempfile.TemporaryFile() as log:
            self._process = subprocess.Popen(
                ["/bin/sh", "-c", _WATCHED_COMMAND, "ufstore", *command],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
                start_new_session=True,  # Ctrl-C in a notebook then leaves the store running.
            )
            assert self._process.stdin and self._process.stdout
            _lifelines.add(self._process.stdin)
            try:
                self.addresses = self._wait_until_ready(self._process.stdout, path, log)
            except BaseException:
                self.stop()
                raise

    def stop(self) -> None:
        """Returns once its files are free to be opened again."""
        with self._process:  # Closes the pipes at the end.
            if os.getpid() == self._owner_id:  # A forked process leaves it running.
                self._process.terminate()
                self._process.wait()

    def _wait_until_ready(self, output: IO[bytes], path: str, log: IO[bytes]) -> str:
        for line in output:
            for field in line.split() if line.startswith(b"ready ") else ():
                if field.startswith(b"resp="):
                    return field.removeprefix(b"resp=").decode()
        status = self._process.wait()
        log.seek(0)
        last_lines = log.read().decode(errors="replace").splitlines()[-_QUOTED_LOG_LINES:]
        kind: type[Error] = InvalidError if status == _USAGE_STATUS else UnavailableError
        raise kind("\n".join([f"cannot open the store in {path}; ufctl said:", *last_lines]))


def _command(path: str, options: Options) -> list[Union[str, bytes]]:
    program = shutil.which("ufctl")
    if program is None:
        raise UnavailableError(
            "ufctl is not on the PATH; install ufstore's programs, or add build/bin to the PATH"
        )
    command: list[Union[str, bytes]] = [program, "up", f"--data={path}"]
    command += [f"--{flag}={value}" for flag, value in _FIXED_FLAGS.items()]
    for name, given in options.items():
        if name in _FIXED_FLAGS or name.startswith("tls_"):
            raise InvalidError(
                f"open() serves only on loopback, and takes no {name}; run ufctl up, and connect()"
            )
        flag = name.replace("_", "-").encode()
        values: Sequence[Any] = given if isinstance(given, (list, tuple)) else [given]
        command += [b"--%s=%s" % (flag, encode_option(one)) for one in values if one is not None]
    return command
