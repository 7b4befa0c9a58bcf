import sys

import redis

store = redis.Redis(port=int(sys.argv[1]), decode_responses=True)
store.set("ann@example.com", "Ann")
store.execute_command("UF.UNION", "ann@example.com", "user:17")
print(store.execute_command("UF.FIND", "user:17"))  # ann@example.com
