import { createClient } from "redis";

const store = await createClient({ url: `redis://127.0.0.1:${process.argv[2]}` }).connect();
await store.set("ann@example.com", "Ann");
await store.sendCommand(["UF.UNION", "ann@example.com", "user:17"]);
console.log(await store.sendCommand(["UF.FIND", "user:17"])); // ann@example.com
await store.close();
