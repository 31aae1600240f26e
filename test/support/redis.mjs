import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";

export const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A server on loopback that keeps nothing on disk, so a restart loses everything. */
export async function startRedis(port, password) {
  const server = spawn("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", tmpdir(), "--requirepass", password].map(String));
  await new Promise((resolve, reject) => {
    server.stdout.on("data", (text) => String(text).includes("Ready to accept") && resolve());
    server.on("error", reject).on("exit", () => reject(new Error("redis-server did not start")));
  });
  const ended = once(server, "exit");
  return { url: `redis://:${password}@127.0.0.1:${port}`, stop: () => (server.kill("SIGKILL"), ended) };
}
