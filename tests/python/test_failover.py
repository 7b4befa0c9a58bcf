"""A replicated store on real etcd, whose leader fails."""

import json
import os
import signal
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from itertools import count, takewhile
from pathlib import Path

import redis
import ufstore
from support import PATIENCE_SECONDS, Cluster, Relay, pause, wait_until


def state_at(address):
    host, port = address.split(":")
    try:
        with redis.Redis(host, int(port), socket_timeout=PATIENCE_SECONDS) as router:
            return json.loads(router.execute_command("UF.STATUS"))["state"]
    except redis.RedisError:  # It is restarting, or has just learned that it lost the lead.
        return None


class FailoverTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.cluster = cls.enterClassContext(Cluster(folder, "--ha", "--nodes", "1"))

    def setUp(self):
        self.threads = self.enterContext(ThreadPoolExecutor())

    def connect(self, addresses, timeout=PATIENCE_SECONDS, **settings):
        return self.enterContext(
            ufstore.connect(addresses, timeout=timeout, reconnect_for=PATIENCE_SECONDS, **settings)
        )

    def leader_and_standby(self):
        """The leader's process id and address, and the standby's address."""
        addresses = self.cluster.addresses
        wait_until(lambda: set(map(state_at, addresses)) == {"serving", "standby"})
        leader = [state_at(one) for one in addresses].index("serving")
        return self.cluster.process_id(f"router {leader}"), addresses[leader], addresses[1 - leader]

    def test_writers_and_a_follower_go_on_through_a_killed_leader(self):
        leader_id, leader, standby = self.leader_and_standby()
        careful = self.connect([standby, leader])
        bulk = self.connect([leader, standby], resend_writes=True)
        told_only_of_standby = self.connect(standby)
        self.assertEqual(told_only_of_standby.union("one", "first"), "one")
        acknowledged, in_doubt, stop = [], [], []

        def write_singly():
            for i in takewhile(lambda _: not stop, count()):
                try:
                    careful.union("one", i)
                    acknowledged.append(i)
                except ufstore.UnknownOutcomeError:
                    in_doubt.append(i)

        def follow():
            events = careful.changes(follow=True)
            return list(takewhile(lambda event: event.name != "end", events))

        pairs = (("many", f"m{i}") for i in takewhile(lambda _: not stop, count()))
        writer, follower = self.threads.submit(write_singly), self.threads.submit(follow)
        bulk_writer = self.threads.submit(bulk.union_pairs, pairs)
        wait_until(lambda: len(acknowledged) >= 20 and careful.size("many") or writer.done())
        os.kill(leader_id, signal.SIGKILL)
        before = len(acknowledged)
        wait_until(lambda: len(acknowledged) >= before + 20 or writer.done())
        stop.append(True)
        writer.result(PATIENCE_SECONDS)
        joined = bulk_writer.result(PATIENCE_SECONDS)
        told_only_of_standby.union("end", "last")

        self.assertLessEqual(len(in_doubt), 1)
        self.assertEqual(set(careful.find_many(acknowledged)), {"one"})
        self.assertEqual(careful.size("many"), joined + 1)
        events = follower.result(PATIENCE_SECONDS)
        for name in ("one", "many"):
            followed = [key for event in events if event.name == name for key in event.keys]
            self.assertTrue([name, *followed] == list(careful.members(name)))

    def test_a_standby_alone_gives_its_status_and_says_that_it_does_not_lead(self):
        relay = self.enterContext(Relay(self.leader_and_standby()[2], hidden=b"its RESP address"))
        with ufstore.connect(relay.address, reconnect_for=0) as store:
            self.assertEqual(store.status()["state"], "standby")
            self.assertRaisesRegex(ufstore.NotLeaderError, "is the leader", store.union, "a", "b")

    def test_a_read_leaves_a_paused_leader_and_a_write_is_in_doubt(self):
        leader_id, leader, standby = self.leader_and_standby()
        reader = self.connect([leader, standby], timeout=20)
        writer = self.connect([leader, standby], timeout=5)
        reader.union("a", "b")
        pause(leader_id)
        self.addCleanup(os.kill, leader_id, signal.SIGCONT)

        write = self.threads.submit(writer.union, "x", "y")
        self.assertEqual(reader.find("b"), "a")
        self.assertIsInstance(write.exception(), ufstore.UnknownOutcomeError)
        self.assertEqual(writer.union("b", "c"), "a")
