"""Drives a store with redis-py on its default settings. The argument is the RESP port."""
import sys

import redis

store = redis.Redis(port=int(sys.argv[1]))
binary = b"\x00\xff\r\n"
assert store.ping()
assert store.mset({"p:a": binary, binary: ""})
assert store.mget("p:a", binary, "p:none") == [binary, b"", None]
assert store.execute_command("UF.UNION", "p:b", "p:a", binary) == b"p:a"
assert store.execute_command("UF.MEMBERS", "p:b", "WITHVALUES") == [
    b"0", [b"p:a", binary, binary, b"", b"p:b", None]]
assert [store.setnx("n", value) for value in "12"] == [True, False]
assert store.get("n") == b"1"
assert not store.setnx("p:b", "a key with no value is there all the same")
assert [store.type(key) for key in ("n", "p:b", "p:none")] == [b"string", b"string", b"none"]
assert store.execute_command("UNWATCH")

transaction = store.pipeline().set("p:c", 1).get("p:c").delete("p:c").exists("p:c")
assert transaction.execute() == [True, b"1", 1, 0]

pipeline = store.pipeline(transaction=False)
for i in range(50_000):
    pipeline.execute_command("UF.UNION", f"q:{i // 10}", f"r:{i}")
assert pipeline.execute()[-1] == b"q:4999"
assert set(store.scan_iter("p:*", count=5000)) == {b"p:a", b"p:b"}

try:
    store.execute_command("UF.UNION", "p:a", "undefined")
except redis.ResponseError as error:
    assert str(error).startswith("DENIED")
    print("done")
