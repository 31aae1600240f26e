import { serveTasks } from "../engine/serve.js";
import { loadRunner } from "./runners.js";

export default serveTasks(loadRunner);
