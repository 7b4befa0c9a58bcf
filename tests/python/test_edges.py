"""Edges, rules and erasure."""

import ufstore
from support import Test


class EdgesTest(Test):
    def setUp(self):
        super().setUp()
        opened = ufstore.open(self.folder / "store", keep_edges=True, max_per_set=["user=1"])
        self.store = self.enterContext(opened)

    def test_merges_are_explained_and_taken_back(self):
        store = self.store
        joined = store.join("d", "user:1", "user:2", label="web", score=0.5)
        self.assertEqual(joined, ("d", ["user:2"]))
        store.join("user:1", "e", "f", label="crm")
        path = [(edge.a, edge.b, edge.label, edge.score) for edge in store.why("e", "d")]
        self.assertEqual(path, [("e", "user:1", "crm", None), ("user:1", "d", "web", 0.5)])
        self.assertIsNone(store.why("d", "user:2"))
        labels = [edge.label for edge in store.as_bytes().edges("d")]
        self.assertEqual(labels, [b"web", b"crm", b"crm"])
        self.assertEqual(store.detach("user:1", dry_run=True), 4)
        self.assertEqual(store.retract("d", "user:1", label="crm"), 0)
        self.assertEqual(store.retract_label("crm"), ufstore.LabelRetraction(2, 2, [], []))
        self.assertEqual(store.retract("d", "user:1"), 2)

    def test_pairs_are_kept_apart_and_sets_erased_for_good(self):
        store = self.store
        self.assertEqual([store.forbid("a", "b"), store.forbid("b", "a")], [True, False])
        self.assertRaises(ufstore.DeniedError, store.union, "a", "b")
        self.assertTrue(store.allow("a", "b"))
        store.union("a", "b")
        self.assertEqual([store.delete_set("b", dry_run=True), store.delete_set("b")], [2, 2])
        purge = store.purge()
        self.assertEqual([purge.events_dropped, purge.refusals_dropped], [3, 1])
        self.assertEqual(list(store.changes()), [])
