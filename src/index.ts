export { Engine, type EngineOptions, type GainOptions, type ModelName } from "./api/engine.js";
export { InputError, RunError } from "./common/errors.js";
export type { Progress, RunControls } from "./engine/tasks.js";
export type { FileOptions, GainSummary } from "./jobs/gain/file.js";
export {
  lookAngles, offAxisAngles, type EarthFixedPosition, type EarthShape, type LookAngles, type OffAxisAngles, type Position,
} from "./models/dish/geometry.js";
export { bo1443GainDbi, s1428GainDbi } from "./models/dish/pattern.js";
