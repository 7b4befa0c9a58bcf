"""ufstore.open(), and that its processes end."""

import contextlib
import gc
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import ufstore
from support import PATIENCE_SECONDS, Test, wait_until

# The forked child outlives its parent, until its input ends.
OWNER = """
import os, sys, ufstore
store = ufstore.open(sys.argv[1], nodes=1)
store.union("a", "b")
if os.fork() == 0:
    print("ready", flush=True)
sys.stdin.read()
"""


class LocalTest(Test):
    def processes(self):
        """The command lines that name this test's folder."""
        lines = []
        for path in Path("/proc").glob("[0-9]*/cmdline"):
            with contextlib.suppress(OSError):
                lines.append(path.read_bytes().replace(b"\0", b" "))
        return [line for line in lines if bytes(self.folder) in line and b"import" not in line]

    def test_closing_stops_the_store_and_its_data_opens_again(self):
        path = self.folder / "a $(store) 'here'"
        with ufstore.open(path, nodes=2, deny_key=["x", "-y"], deny_placeholders=False) as store:
            store.union("a", "null")
            self.assertEqual(store.config()["deny-key"], ["-y", "x"])
            self.assertEqual(len(store.status()["nodes"]), 2)
            self.assertTrue(self.processes())
        store.close()
        self.assertRaisesRegex(ufstore.InvalidError, "closed", store.find, "a")
        with ufstore.open(path) as store:
            self.assertEqual(store.find("null"), "a")
        wait_until(lambda: not self.processes())

    def test_two_stores_run_on_loopback_whatever_the_variables_say(self):
        with mock.patch.dict(os.environ, UF_MAX_SET_SIZE="1", UF_CONNECT="127.0.0.1:1"):
            one = self.enterContext(ufstore.open(self.folder / "one", nodes=1))
            two = self.enterContext(ufstore.open(self.folder / "two", nodes=1, secret="hush"))
        one.union("a", "b")
        self.assertEqual([one.count(), two.count()], [2, 0])
        self.assertRegex(one.addresses[0], r"^127\.0\.0\.1:")
        self.assertRaises(ufstore.NoAuthError, ufstore.connect, two.addresses)

    def test_it_outlives_its_thread_and_ends_with_its_last_user(self):
        with ThreadPoolExecutor(1) as thread:
            store = thread.submit(ufstore.open, self.folder, nodes=1).result()
        store.union("a", "b")
        members = store.as_bytes().members("a")
        del store
        gc.collect()
        self.assertEqual(list(members), [b"a", b"b"])
        del members
        gc.collect()
        wait_until(lambda: not self.processes())

    def test_it_ends_when_python_is_killed_even_if_a_fork_lives_on(self):
        command = [sys.executable, "-c", OWNER, self.folder]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as owner:
            self.assertEqual(owner.stdout.readline(), b"ready\n")
            self.assertTrue(self.processes())
            owner.kill()
            wait_until(lambda: not self.processes())
        with ufstore.open(self.folder) as store:
            self.assertEqual(store.find("b"), "a")

    def test_forked_workers_share_the_store_and_cannot_stop_it(self):
        store = self.enterContext(ufstore.open(self.folder, nodes=1))
        store.add("before")

        def work(hub):
            with store:
                for i in range(100):
                    assert store.union(hub, f"{hub}{i}") == hub

        context = multiprocessing.get_context("fork")
        workers = [context.Process(target=work, args=[hub]) for hub in "ab"]
        for worker in workers:
            worker.start()
        for worker in workers:
            worker.join(PATIENCE_SECONDS)
        self.assertEqual([worker.exitcode for worker in workers], [0, 0])
        self.assertEqual(store.count(), 203)

    def test_a_store_that_cannot_start_says_why_and_leaves_nothing_running(self):
        with mock.patch.dict(os.environ, PATH=str(self.folder)):
            self.assertRaisesRegex(ufstore.UnavailableError, "PATH", ufstore.open, self.folder)
        with self.assertRaisesRegex(ufstore.InvalidError, "no-such"):
            ufstore.open(self.folder, no_such=1)
        with self.assertRaisesRegex(ufstore.InvalidError, "loopback"):
            ufstore.open(self.folder, resp="127.0.0.1:0")
        with ufstore.open(self.folder, nodes=1) as store:
            with self.assertRaisesRegex(ufstore.UnavailableError, "in use"):
                ufstore.open(self.folder)
            self.assertEqual(store.union("a", "b"), "a")
        wait_until(lambda: not self.processes())
