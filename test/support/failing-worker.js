// A worker file whose runner ends its thread in the way that the setup names.
import { isMainThread } from "node:worker_threads";
import { serveTasks } from "../../dist/engine/serve.js";

export async function load(_, { how }) {
  if (how === "exit while loading" && !isMainThread) process.exit(3);
  return (task) => {
    if (!isMainThread && how === "exit") process.exit(3);
    if (!isMainThread && how === "throw") throw new Error("broken task");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, task % 3);
    return task;
  };
}

export default serveTasks(load);
