export { Engine, type EngineOptions, type GainOptions, type ModelName } from "./api/engine.js";
export { planSimulation, simulate, sweep } from "./api/jobs.js";
export { InputError, RunError } from "./common/errors.js";
export type { Progress, RunControls } from "./engine/tasks.js";
export type { MeasuredAntenna } from "./formats/patterns/antenna.js";
export { readPatternFile } from "./formats/patterns/read.js";
export { fitPatternFile, type FitOptions, type FitResult } from "./jobs/fit/fit.js";
export type { FileOptions, GainSummary } from "./jobs/gain/file.js";
export type { SimulationPlan } from "./jobs/simulate/job.js";
export type { SimulateOptions } from "./jobs/simulate/run.js";
export type { Scenario } from "./jobs/simulate/scenario.js";
export type { SweepSummary } from "./jobs/sweep/job.js";
export type { SweepOptions } from "./jobs/sweep/run.js";
export {
  lookAngles, offAxisAngles, type EarthFixedPosition, type EarthShape, type LookAngles, type OffAxisAngles, type Position,
} from "./models/dish/geometry.js";
export { bo1443GainDbi, s1428GainDbi } from "./models/dish/pattern.js";
export type { SimulationSummary, StationSummary } from "./models/epfd/summary.js";
export { hcmCodesFromDataSheet, type DataSheet } from "./models/hcm/data-sheet.js";
export { checkHcmCode, hcmAttenuationDb, hcmCodeField, hcmLinkElevationDeg, type HcmDirections, type HcmPattern } from "./models/hcm/scalar.js";
export { hfPattern, type HfGain, type HfOptions } from "./models/hf/gain.js";
