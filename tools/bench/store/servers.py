"""The systems under test, each as real processes on loopback."""
import json
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Self

from . import workload

PROGRAMS = Path(__file__).resolve().parents[3] / "build" / "bin"


def run(*words: object) -> bytes:
    done = subprocess.run([str(word) for word in words], capture_output=True)
    if done.returncode != 0:
        raise SystemExit(f"{words[0]} failed: {done.stderr.decode(errors='replace')}")
    return done.stdout


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return f"127.0.0.1:{listener.getsockname()[1]}"


def memory_bytes(process_id: int, field: str = "VmRSS") -> int:
    return (
        int(Path(f"/proc/{process_id}/status").read_text().split(field + ":")[1].split()[0]) << 10
    )


class Server:
    """A process with a directory of its own, for the length of a `with`."""

    process: subprocess.Popen[bytes]
    resp: str

    def __enter__(self) -> Self:
        self.scratch = tempfile.TemporaryDirectory(prefix="uf-bench-")
        self.directory = Path(self.scratch.name)
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self.scratch.cleanup()

    def start(self) -> None:
        raise NotImplementedError

    def stop(self) -> None:
        self.process.terminate()
        self.process.communicate()

    def load_command(
        self, commands: Path, connections: int, pipeline: int, seconds: float
    ) -> list[str]:
        return [
            str(PROGRAMS / "uf-load"),
            self.resp,
            str(commands),
            f"--seconds={seconds}",
            f"--connections={connections}",
            f"--pipeline={pipeline}",
        ]

    def load(
        self, commands: Path, connections: int = 1, pipeline: int = 1, seconds: float = 0
    ) -> dict[str, float]:
        report = run(*self.load_command(commands, connections, pipeline, seconds))
        return dict(json.loads(report))

    def redis_tool(self, tool: str, *words: object) -> bytes:
        return run(tool, "-h", "127.0.0.1", "-p", self.resp.split(":")[1], *words)


class Ufstore(Server):
    """A router and its node processes, with default settings apart from `flags`."""

    def __init__(self, *flags: str) -> None:
        self.flags = flags

    def start(self) -> None:
        ports = [f"--{name}=127.0.0.1:0" for name in ("listen", "resp", "http")]
        with tempfile.TemporaryFile() as log:
            self.process = subprocess.Popen(
                [PROGRAMS / "ufctl", "up", "--data", self.directory, *ports, *self.flags],
                stdout=subprocess.PIPE,
                stderr=log,
            )
            assert self.process.stdout is not None
            ready = self.process.stdout.readline().decode().split()
            if not ready:
                log.seek(0)
                raise SystemExit(f"ufctl up failed: {log.read().decode(errors='replace')}")
        fields = dict(word.split("=", 1) for word in ready if "=" in word)
        self.address = fields["listen"]
        self.ufctl("settle")
        for self.resp in fields["resp"].split(","):  # Of several routers, find the leader.
            if self.redis_tool("redis-cli", "UF.READY") == b"OK\n":
                break

    def ufctl(self, *words: object) -> bytes:
        return run(PROGRAMS / "ufctl", "--connect", self.address, *words)

    def time(self, *words: object) -> float:
        started = time.perf_counter()
        self.ufctl(*words)
        return time.perf_counter() - started

    def status(self) -> dict[str, Any]:
        return dict(json.loads(self.ufctl("status", "--json")))

    def children(self, program: str) -> list[int]:
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        ids = [int(word) for one in lists for word in one.read_text().split()]
        return [one for one in ids if Path(f"/proc/{one}/comm").read_text().strip() == program]

    def router_memory(self) -> int:
        return memory_bytes(self.children("uf-router")[0])

    def node_disk_bytes(self) -> int:
        return sum(file.stat().st_size for file in self.directory.glob("node-*/*"))

    def fingerprint(self) -> str:
        cells = self.ufctl("export", "--format", "tsv").split()[2:]
        return workload.fingerprint(cells[0::2], cells[1::2])


class Redis(Server):
    """Redis, syncing every write, with a union-find in Lua."""

    def start(self) -> None:
        self.resp = free_address()
        self.process = subprocess.Popen(
            [
                "redis-server",
                "--bind",
                "127.0.0.1",
                "--port",
                self.resp.split(":")[1],
                "--save",
                "",
                "--dir",
                self.directory,
                "--appendonly",
                "yes",
                "--appendfsync",
                "always",
                "--logfile",
                "",
            ],
            stdout=subprocess.PIPE,
        )
        assert self.process.stdout is not None
        if not any(b"Ready to accept" in line for line in self.process.stdout):
            raise SystemExit("redis-server did not start")
        script = Path(__file__).with_name("union_find.lua").read_text()
        self.union = [
            b"EVALSHA",
            self.redis_tool("redis-cli", "SCRIPT", "LOAD", script).strip(),
            b"0",
        ]

    def fingerprint(self) -> str:
        cells = self.redis_tool("redis-cli", "HGETALL", "uf").split()
        parents = dict(zip(cells[0::2], cells[1::2]))

        def root(key: bytes) -> bytes:
            while not parents[key].startswith(b"#"):
                key = parents[key]
            return key

        return workload.fingerprint(list(parents), [root(key) for key in parents])
