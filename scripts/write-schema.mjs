// Rewrites data/scenario.schema.json from the built package. A test fails when it is out of date.
import { writeFileSync } from "node:fs";
import { scenarioJsonSchema } from "../dist/jobs/simulate/scenario.js";

writeFileSync("data/scenario.schema.json", `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`);
