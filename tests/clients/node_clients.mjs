// Drives a store with node-redis and ioredis on their default settings. The argument is the RESP port.
import assert from "node:assert/strict";
import Redis from "ioredis";
import { createClient } from "redis";

const port = Number(process.argv[2]);

const first = await createClient({ socket: { host: "127.0.0.1", port } }).connect();
await first.mSet({ "n:a": "1", "n:b": "2" });
assert.equal(await first.sendCommand(["UF.UNION", "n:b", "n:a", "n:c"]), "n:a");
assert.deepEqual(await first.mGet(["n:a", "n:c"]), ["1", null]);
assert.deepEqual(await first.multi().set("n:d", "4").get("n:d").exec(), ["OK", "4"]);
await assert.rejects(first.sendCommand(["UF.UNION", "n:a", "null"]), /DENIED/);
await first.close();

const second = new Redis(port, "127.0.0.1");
assert.deepEqual(await second.call("UF.MFIND", "n:c", "n:none"), ["n:a", null]);
assert.deepEqual(await second.multi().call("UF.SPLIT", "n:a").call("UF.FIND", "n:c").exec(), [
  [null, "n:a"],
  [null, "n:b"],
]);
assert.equal(await second.del("n:d", "n:none"), 1);
await second.quit();
console.log("done");
