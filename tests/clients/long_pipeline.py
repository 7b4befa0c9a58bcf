"""Sends 200 MB worth of GETs before it reads a reply. The argument is the RESP port."""
import sys

import redis

store = redis.Redis(port=int(sys.argv[1]), socket_timeout=120)
values = {f"a rather long name for the key {i}": b"%01000d" % i for i in range(1000)}
store.mset({key: value for key, value in values.items()})

pipeline = store.pipeline(transaction=False)
for key in list(values) * 200:
    pipeline.get(key)
replies = pipeline.execute()
assert replies == list(values.values()) * 200
print(len(replies), "values")
