"""Writes with one redis-py client until the key "stop" appears. The argument is the port."""
import sys
import time

import redis

store = redis.Redis(port=int(sys.argv[1]))
deadline = time.monotonic() + 120
while time.monotonic() < deadline:
    try:
        store.set("written", "yes")
        print("ready", flush=True)
        if store.exists("stop"):
            sys.exit(0)
    except redis.RedisError as error:
        print(error, file=sys.stderr)
    time.sleep(0.1)
sys.exit(1)
