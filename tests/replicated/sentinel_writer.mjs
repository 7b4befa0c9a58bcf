// Like sentinel_writer.py, with ioredis or node-redis. With no timeout, only a router's message can
// take them away from a paused leader.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const { library, name, ports, timeoutMs, secret, readSecret, ca } = JSON.parse(process.argv[2]);
const routers = ports.map((port) => ({ host: "127.0.0.1", port }));
const tls = ca && { ca: readFileSync(ca) };
const report = (error) => console.error(String(error));

async function withIoredis() {
  const { default: Redis } = await import("ioredis");
  const store = new Redis({
    name: "ufstore",
    sentinels: routers,
    failoverDetector: true,
    sentinelCommandTimeout: timeoutMs,
    socketTimeout: timeoutMs,
    password: secret,
    sentinelPassword: readSecret,
    tls,
    sentinelTLS: tls,
    enableTLSForSentinelMode: Boolean(tls),
  });
  store.on("error", report);
  await new Promise((resolve) => store.once("failoverSubscribed", resolve));
  return store;
}

async function withNodeRedis() {
  const { createSentinel } = await import("redis");
  const options = {
    socket: { socketTimeout: timeoutMs, ...(tls && { tls: true, ...tls }) },
    pingInterval: timeoutMs && timeoutMs / 3,
  };
  const store = createSentinel({
    name: "ufstore",
    sentinelRootNodes: routers,
    nodeClientOptions: { ...options, password: secret },
    sentinelClientOptions: { ...options, password: readSecret },
  });
  store.on("error", report);
  await store.connect();
  return store;
}

setTimeout(() => process.exit(1), 600_000);
const store = await (library === "ioredis" ? withIoredis() : withNodeRedis());
for (let number = 0; ; await sleep(20)) {
  try {
    await store.set(`${name}:${number}`, String(number));
    console.log(String(number++));
  } catch (error) {
    report(error);
  }
}
