"""Addresses, secrets, TLS, and what is sent again."""

import os
import signal
import socket
import subprocess
from itertools import chain
from unittest import mock
from urllib.parse import quote

import ufstore
from support import PATIENCE_SECONDS, Cluster, Relay, Test, pause, wait_until


class AccessTest(Test):
    def test_a_wrong_setting_is_refused_without_showing_the_secret(self):
        wrong = ["", [], "127.0.0.1:0", "127.0.0.1:99999", "127.0.0.1:x", ("127.0.0.1", 1)]
        wrong += ["http://:hush@127.0.0.1:1", "redis://:hush@127.0.0.1:1/2", ":hush@127.0.0.1:1"]
        wrong += ["redis://hush@127.0.0.1:1", "redis://:hush", "redis://127.0.0.1:1?password=hush"]
        for addresses in wrong:
            with self.subTest(addresses), self.assertRaises(ufstore.InvalidError) as caught:
                ufstore.connect(addresses)
            self.assertNotIn("hush", str(caught.exception))
        for setting in [{"timeout": 0}, {"tls_ca": self.folder / "absent"}]:
            with self.subTest(setting), self.assertRaises(ufstore.InvalidError):
                ufstore.connect("127.0.0.1:1", **setting)

    def test_dead_and_silent_addresses_are_passed_over_or_all_named(self):
        cluster = self.enterContext(Cluster(self.folder, "--nodes", "1"))
        dead = self.enterContext(socket.socket())
        dead.bind(("127.0.0.1", 0))
        silent = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        useless = [f"127.0.0.1:{one.getsockname()[1]}" for one in (dead, silent)]
        with self.assertRaisesRegex(ufstore.UnavailableError, ".*".join(useless)):
            ufstore.connect(useless, timeout=0.5)
        with ufstore.connect(",".join(useless + cluster.addresses)) as store:
            self.assertEqual(store.union("a", "b"), "a")

    def test_the_secret_and_tls_are_checked(self):
        secret = "p@ss/w,ord é"
        (self.folder / "secret").write_text(secret)
        (self.folder / "reader").write_text("reader")
        certificate, key = self.folder / "crt", self.folder / "key"
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "ed25519", "-noenc", "-subj", "/CN=router"]
            + ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
            check=True,
            capture_output=True,
        )
        flags = ["--secret-file", self.folder / "secret", "--tls-cert", certificate]
        flags += ["--read-secret-file", self.folder / "reader", "--tls-key", key]
        (address,) = self.enterContext(Cluster(self.folder, "--nodes", "1", *flags)).addresses

        url = f"rediss://:{quote(secret, safe='')}@{address}/0"
        with ufstore.connect(url, tls_ca=certificate) as store:
            self.assertEqual(store.union_pairs(("a", i) for i in range(5000)), 5000)
        with mock.patch.dict(os.environ, UF_SECRET="reader"):
            with ufstore.connect(address, tls_ca=certificate) as store:
                self.assertEqual(len(list(store.members("a"))), 5001)
                self.assertRaises(ufstore.DeniedError, store.union, "a", "c")
        for wrong in (None, "wrong"):
            with self.assertRaisesRegex(ufstore.NoAuthError, "secret"):
                ufstore.connect(address, secret=wrong, tls_ca=certificate)
        with self.assertRaisesRegex(ufstore.UnavailableError, "certificate"):
            ufstore.connect(url, reconnect_for=0)
        with self.assertRaisesRegex(ufstore.UnavailableError, "mismatch"):
            other_name = url.replace("127.0.0.1", "127.1")
            ufstore.connect(other_name, tls_ca=certificate, reconnect_for=0)
        with self.assertRaisesRegex(ufstore.UnavailableError, "TLS"):
            ufstore.connect(address, secret=secret, reconnect_for=0)


class LostRepliesTest(Test):
    def setUp(self):
        super().setUp()
        self.cluster = self.enterContext(Cluster(self.folder, "--nodes", "1"))
        self.relay = self.enterContext(Relay(self.cluster.addresses[0]))

    def connect(self, **settings):
        return self.enterContext(ufstore.connect(self.relay.address, **settings))

    def test_a_read_is_sent_again_and_a_write_is_not(self):
        store = self.connect()
        writes = {
            b"UF.UNION": lambda: store.union("a", "b"),
            b"MSET": lambda: store.set("a", "value"),
            b"EXEC": lambda: store.run_atomically([("UF.ADD", "c")]),
            b"UF.CONFIG": lambda: store.set_config("move-rate", 5),
        }
        for name, write in writes.items():
            self.relay.lose_reply_to(name)
            self.assertRaises(ufstore.UnknownOutcomeError, write)
            self.assertEqual(self.relay.sent.count(name), 1)
        self.relay.lose_reply_to(b"UF.FIND")
        self.assertEqual(store.find("b"), "a")
        self.assertEqual(self.relay.sent.count(b"UF.FIND"), 2)

    def test_on_request_only_the_writes_with_the_same_reply_are_sent_again(self):
        store = self.connect(resend_writes=True, reconnect_for=2)
        self.relay.lose_reply_to(b"UF.UNION")
        self.assertEqual(store.union("a", "b"), "a")
        self.assertEqual(self.relay.sent.count(b"UF.UNION"), 2)
        self.relay.lose_reply_to(b"DEL")
        self.assertRaises(ufstore.UnknownOutcomeError, store.delete, "b")
        # A repeat that finds no router must not claim that nothing happened.
        self.relay.lose_reply_to(b"UF.UNION", then_refuse=True)
        self.assertRaises(ufstore.UnknownOutcomeError, store.union, "a", "c")

    def test_an_interrupted_stream_of_pairs_goes_on_with_none_lost(self):
        store = self.connect()
        pairs = (("hub", f"key{i}") for i in range(3500))
        self.relay.lose_reply_to(b"key1500")
        with self.assertRaises(ufstore.UnknownOutcomeError) as caught:
            store.union_pairs(pairs)
        self.assertEqual(caught.exception.done, 1000)
        self.assertEqual(store.union_pairs(chain(caught.exception.pending, pairs)), 2500)
        self.assertEqual(store.size("hub"), 3501)

    def test_a_write_after_an_idle_connection_ended_is_not_in_doubt(self):
        store = self.enterContext(ufstore.connect(self.cluster.addresses, reconnect_for=30))
        store.union("a", "b")
        router = self.cluster.process_id("the router")
        os.kill(router, signal.SIGKILL)
        wait_until(lambda: not os.path.exists(f"/proc/{router}"))
        self.assertEqual(store.union("c", "b"), "a")

    def test_a_node_that_is_down_is_reported_and_not_waited_for_again(self):
        store = self.connect(timeout=PATIENCE_SECONDS, reconnect_for=PATIENCE_SECONDS)
        store.set("a", "value")
        store.settle()
        supervisor, node = self.cluster.supervisor_id, self.cluster.process_id("node 0")
        pause(supervisor)  # Or it would start the node again.
        self.addCleanup(os.kill, supervisor, signal.SIGCONT)
        os.kill(node, signal.SIGKILL)
        self.assertRaisesRegex(ufstore.UnavailableError, "node 0", store.get, "a")
        self.assertEqual(self.relay.sent.count(b"GET"), 1)

    def test_a_silent_router_costs_the_timeout_and_its_late_reply_goes_to_no_one(self):
        store = self.enterContext(ufstore.connect(self.cluster.addresses, timeout=2))
        router = self.cluster.process_id("the router")
        pause(router)
        try:
            self.assertRaises(ufstore.UnknownOutcomeError, store.union, "a", "b")
        finally:
            os.kill(router, signal.SIGCONT)
        self.assertIsNone(store.find("x"))
