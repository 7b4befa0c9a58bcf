"""Sends more than a router keeps, behind replies it does not read. The argument is the port."""
import sys

import redis

store = redis.Redis(port=int(sys.argv[1]), socket_timeout=120, client_name="greedy")
large = b"x" * (1 << 20)
store.set("large", large)

pipeline = store.pipeline(transaction=False)
pipeline.set("first", 1)
for _ in range(100):
    pipeline.get("large")
for i in range(200):
    pipeline.set(f"late:{i}", large)
replies = pipeline.execute(raise_on_error=False)

run = [reply for reply in replies if not isinstance(reply, redis.ResponseError)]
assert 1 < len(run) < 100 and replies[:len(run)] == [True] + [large] * (len(run) - 1)
assert all(str(reply).startswith("LIMIT not run") for reply in replies[len(run):])
assert sorted(redis.Redis(port=int(sys.argv[1])).scan_iter()) == [b"first", b"large"]
print("done")
