"""Each operation, on a cluster of real processes."""

import random
import subprocess
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import ufstore
from support import PATIENCE_SECONDS, Cluster, Test


class OperationsTest(Test):
    def setUp(self):
        super().setUp()
        cluster = self.enterContext(Cluster(self.folder, "--nodes", "2"))
        self.store = self.enterContext(ufstore.connect(cluster.addresses, timeout=PATIENCE_SECONDS))

    def test_sets_are_joined_read_split_and_erased(self):
        store = self.store
        self.assertEqual(store.union("a", "b", "c"), "a")
        self.assertEqual([store.add("d", node=1), store.add("d")], [True, False])
        self.assertEqual([store.where("d"), store.where("x")], [1, None])
        self.assertEqual([store.find("c"), store.find("x")], ["a", None])
        self.assertEqual([store.same("b", "c"), store.same("a", "d")], [True, False])
        self.assertEqual([store.size("b"), store.size("x"), store.count()], [3, 0, 4])
        self.assertEqual(store.split("c"), "c")
        self.assertEqual([store.delete("a", "x"), store.delete()], [1, 0])
        self.assertEqual([store.exists("a"), store.exists("b")], [False, True])
        self.assertEqual(sorted(store.export()), [("b", "b"), ("c", "c"), ("d", "d")])
        self.assertEqual(list(store.members("x")), [])

    def test_values_and_the_index_are_written_and_read(self):
        store = self.store
        self.assertFalse(store.set("a", "1", xx=True))
        self.assertTrue(store.set("a", "2", nx=True))
        self.assertEqual([store.set("a", "3", nx=True), store.get("a")], [False, "2"])
        store.set("a", "")
        store.set_many({"b": 4})
        store.union("a", "b", "c")
        self.assertEqual(store.get_many(["a", "b", "c", "x"]), ["", "4", None, None])
        self.assertEqual(list(store.members_with_values("c")), [("a", ""), ("b", "4"), ("c", None)])
        store.index_set([("i", "old")])
        store.index_add({"i": "new", "j": "new"})
        self.assertEqual(store.index_get(["i", "j", "a"]), ["old", "new", None])

    def test_many_batches_and_pages_agree_with_a_model(self):
        generator = random.Random(1)
        pairs = [[f"k{generator.randrange(4000)}" for _ in "ab"] for _ in range(5500)]
        age = {key: i for i, key in enumerate(dict.fromkeys(key for p in pairs for key in p))}
        sets = {key: [key] for key in age}
        for a, b in pairs:
            if sets[a] is not sets[b]:
                small, large = sorted([sets[a], sets[b]], key=len)
                large += small
                sets.update(dict.fromkeys(small, large))
        names = {}
        for key in age:
            if key not in names:
                names.update(dict.fromkeys(sets[key], key))
        largest = sorted(max(sets.values(), key=len), key=age.get)
        self.assertGreater(len(largest), 3000)

        self.assertEqual(self.store.union_pairs(iter(pairs)), len(pairs))
        self.assertEqual(self.store.find_many(iter(names)), list(names.values()))
        self.assertEqual(sorted(self.store.export()), sorted(names.items()))
        self.assertEqual(list(self.store.members(largest[-1])), largest)
        self.assertEqual(sorted(self.store.scan("*77")), sorted(k for k in age if k[-2:] == "77"))

    def test_values_beyond_one_request_and_one_reply_are_batched(self):
        value = bytes(15 << 20)
        self.store.set_many((key, value) for key in range(5))
        self.assertTrue(self.store.as_bytes().get_many([*range(5)] * 2) == [value] * 10)
        with self.assertRaisesRegex(ufstore.LimitError, "64 MiB"):
            self.store.call("MSET", *["key", value] * 5)

    def test_memory_does_not_grow_with_the_pairs_or_the_members(self):
        def peak_bytes(count):
            tracemalloc.start()
            self.store.union_pairs((f"hub{count}", f"{count}:{i}") for i in range(count))
            self.assertEqual(sum(1 for _ in self.store.members(f"hub{count}")), count + 1)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            return peak

        self.assertLess(peak_bytes(30_000), 1.5 * peak_bytes(3000))

    def test_each_kind_of_refusal_has_its_exception(self):
        self.store.set_config("deny-key", "bad")
        with self.assertRaisesRegex(ufstore.DeniedError, "bad"):
            self.store.union("a", "bad")
        with self.assertRaisesRegex(ufstore.LimitError, "4096"):
            self.store.find_many(["a", "k" * 4097])
        with self.assertRaisesRegex(ufstore.InvalidError, "no key"):
            self.store.split("a")
        self.store.set_config("oversize", "refuse")
        with self.assertRaises(ufstore.CapacityError):
            self.store.union(*range(9000))
        self.assertEqual(self.store.count(), 0)

    def test_a_refused_pair_is_reported_and_does_not_stop_the_others(self):
        self.store.set_config("deny-placeholders", True)
        pairs = [("a", "null"), *(("a", i) for i in range(1500)), ("NaN", "b")]
        with self.assertRaisesRegex(ufstore.DeniedError, "2 of 1502 .*'a', 'null'"):
            self.store.union_pairs(pairs)
        self.assertEqual(self.store.size("a"), 1501)
        refused = []
        joined = self.store.union_pairs(pairs, on_refused=lambda *one: refused.append(one))
        self.assertEqual(joined, 1500)
        self.assertEqual([one[:2] for one in refused], [pairs[0], pairs[-1]])
        self.assertIsInstance(refused[0][2], ufstore.DeniedError)
        self.assertIn("DENIED", self.store.refusals()[0][1])

    def test_a_transaction_gives_each_reply_and_a_wrong_one_runs_nothing(self):
        replies = self.store.run_atomically([("UF.UNION", "a", 1), ("UF.SPLIT", "x"), ("DBSIZE",)])
        self.assertEqual([replies[0], type(replies[1]), replies[2]], ["a", ufstore.InvalidError, 2])
        with self.assertRaisesRegex(ufstore.InvalidError, "unknown command"):
            self.store.run_atomically([("DEL", "a"), ("NONSENSE",), ("DEL", 1)])
        with self.assertRaisesRegex(ufstore.InvalidError, "run_atomically"):
            self.store.call("multi")
        self.assertEqual(self.store.call("uf.members", 1), ["0", ["a", "1"]])

    def test_the_feed_goes_on_from_any_events_cursor(self):
        self.store.union("a", "b", "c")
        self.store.split("a")
        self.store.delete("c")
        self.store.union_pairs((i, -i) for i in range(1, 1500))
        events = list(self.store.changes())
        self.assertEqual(
            [(event.type, event.name, event.keys) for event in events[:4]],
            [
                ("merge", "a", ["b", "c"]),
                ("rename", "a", ["b"]),
                ("split", "b", ["a"]),
                ("delete", "b", ["c"]),
            ],
        )
        self.assertEqual(len(events), 4 + 1499)
        self.assertEqual(events[-1].cursor, self.store.feed_cursor())
        for seen in (1, 2, 999, 1000, 1001, len(events)):
            self.assertEqual(list(self.store.changes(events[seen - 1].cursor)), events[seen:])

    def test_a_follower_waits_while_other_threads_write(self):
        feed = self.store.changes(self.store.feed_cursor(), follow=True)
        with ThreadPoolExecutor(5) as threads, self.store:
            followed = threads.submit(lambda: [event.keys for event in islice(feed, 200)])
            names = list(threads.map(lambda i: self.store.union(f"a{i}", i), range(200)))
            self.assertEqual(names, [f"a{i}" for i in range(200)])
            self.assertCountEqual(followed.result(PATIENCE_SECONDS), [[str(i)] for i in range(200)])
            waiting = threads.submit(next, feed)
        self.assertRegex(str(waiting.exception()), "closed")

    def test_the_store_is_inspected_and_administered(self):
        store = self.store
        store.add("a", node=1)
        store.union("a", "b")
        store.settle()
        self.assertEqual(store.status()["items"], 2)
        self.assertEqual(store.describe("b"), ufstore.Description("a", 2, 1, 1, {1: 2}))
        self.assertIsNone(store.describe("x"))
        self.assertEqual(store.sets(), ufstore.Census([("a", 2, 1)], [(2, 3, 1)]))
        self.assertEqual(store.verify(), ufstore.Verification(2, []))
        self.assertEqual(store.rebalance(), 0)
        store.set_config("epsilon", 0.25)
        self.assertEqual(store.config()["epsilon"], ["0.25"])

        command = ["uf-storenode", "--data", self.folder / "new", "--listen", "127.0.0.1:0"]
        node = self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        self.addCleanup(node.terminate)
        address = node.stdout.readline().strip().partition("=")[2]
        self.assertEqual(store.add_node(address, dry_run=True).node, 2)
        self.assertEqual(len(store.status()["nodes"]), 2)
        self.assertEqual(store.drain_node(1, dry_run=True), ufstore.NodeChange(1, 2))
        store.replace_node(store.status()["nodes"][0]["address"], address)
        self.assertIn(address, store.status()["nodes"][0]["address"])
