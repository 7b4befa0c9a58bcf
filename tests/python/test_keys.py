"""What becomes a key, and what is refused."""

import decimal
import io
import random

import numpy
import pandas
import ufstore
from support import PATIENCE_SECONDS, Test


class KeysTest(Test):
    def setUp(self):
        super().setUp()
        self.store = self.enterContext(ufstore.open(self.folder, nodes=1, timeout=PATIENCE_SECONDS))

    def test_any_bytes_survive_a_round_trip_through_str(self):
        generator = random.Random(2)
        keys = [b"\xff\0\r\n", "é 語".encode(), *(generator.randbytes(9) for _ in range(300))]
        self.store.union(*keys)
        texts = list(self.store.members(keys[0]))
        self.assertEqual(texts[1], "é 語")
        self.store.set_many(zip(texts, texts))
        members = self.store.as_bytes().members_with_values(texts[0])
        self.assertEqual(list(members), list(zip(keys, keys)))

    def test_64_bit_ids_stay_exact(self):
        unsigned, signed = 2**64 - 1, -(2**63) + 1
        # As one array, these two columns would be floats.
        frame = pandas.DataFrame({"a": numpy.uint64([unsigned]), "b": numpy.int64([signed])})
        self.store.union_pairs(frame)
        self.store.union_pairs(pandas.DataFrame([[signed, 2**53 + 1]], index=["x"], dtype="Int64"))
        self.store.union_pairs(numpy.array([[2**53 + 1, 2**63 - 1]]))
        expected = [str(id) for id in (unsigned, signed, 2**53 + 1, 2**63 - 1)]
        self.assertEqual(list(self.store.members(unsigned)), expected)
        self.assertEqual(self.store.find_many(frame["b"]), [str(unsigned)])

    def test_missing_values_and_floats_never_become_keys(self):
        missing = [None, float("nan"), numpy.float32("nan"), pandas.NA, pandas.NaT]
        floats = [12.0, numpy.float64(12), numpy.float32(12), float("inf")]
        others = [True, numpy.True_, decimal.Decimal("12.0"), ("a",), numpy.timedelta64(1, "s")]
        cases = {"missing": missing, "float": floats, "pass ": [*others, "\ud800"]}
        for reason, keys in cases.items():
            for key in keys:
                with self.subTest(key=key), self.assertRaisesRegex(ufstore.InvalidError, reason):
                    self.store.union("a", key)
        for dtype, reason in [(None, "float"), ("Int64", "missing"), (str, "missing")]:
            frame = pandas.read_csv(io.StringIO("a,b\n1,\n2,12\n"), dtype=dtype)
            with self.subTest(dtype=dtype), self.assertRaisesRegex(ufstore.InvalidError, reason):
                self.store.union_pairs(frame if dtype else frame.dropna())
        self.assertEqual(self.store.count(), 0)

    def test_other_shapes_are_not_taken_for_pairs_or_keys(self):
        wide = pandas.DataFrame({"ab": ["x"], "cd": ["y"], "score": [1]})
        for pairs in ["ab", ("ab", "cd"), [b"ab"], [{"a": 1, "b": 2}], [(1, 2, 3)], [1], 1, wide]:
            with self.subTest(pairs=pairs), self.assertRaisesRegex(ufstore.InvalidError, "pair"):
                self.store.union_pairs(pairs)
        for keys in ["ab", b"ab", wide]:
            with self.subTest(keys=keys), self.assertRaisesRegex(ufstore.InvalidError, "keys"):
                self.store.find_many(keys)
        self.assertEqual([self.store.union_pairs([]), self.store.count()], [0, 0])

    def test_bad_input_is_named_and_every_pair_before_it_is_joined(self):
        pairs = [*(("hub", i) for i in range(1200)), ("hub", None), ("hub", "late")]
        with self.assertRaisesRegex(ufstore.InvalidError, "pair 1200") as caught:
            self.store.union_pairs(pairs)
        self.assertEqual([caught.exception.done, self.store.size("hub")], [1200, 1201])

        with self.assertRaises(ZeroDivisionError):
            self.store.union_pairs(("other", f"q{6 // i}") for i in (2, 1, 0))
        self.assertEqual(list(self.store.members("other")), ["other", "q3", "q6"])
