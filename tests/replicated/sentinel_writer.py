"""Writes NAME:0, NAME:1 and so on with redis-py in its Sentinel mode, until it is ended.

It prints each number once its write is acknowledged. The argument is JSON, from
sentinel_clients_test.cc.
"""
import json
import sys
import time

import redis

setup = json.loads(sys.argv[1])
options = {"socket_timeout": setup["timeoutMs"] / 1000}
if "ca" in setup:
    options.update(ssl=True, ssl_ca_certs=setup["ca"])
routers = redis.Sentinel(
    [("127.0.0.1", port) for port in setup["ports"]],
    sentinel_kwargs={"password": setup.get("readSecret"), **options},
)
store = routers.master_for("ufstore", password=setup.get("secret"), **options)

number = 0
deadline = time.monotonic() + 600
while time.monotonic() < deadline:
    try:
        store.set(f"{setup['name']}:{number}", number)
        print(number, flush=True)
        number += 1
    except redis.RedisError as error:
        print(repr(error), file=sys.stderr)
    time.sleep(0.02)
