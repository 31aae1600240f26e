import { InputError } from "../../common/errors.js";
import { didYouMean, quote } from "../../common/words.js";
import { dishModel } from "./dish.js";
import { HCM_MODEL } from "./hcm.js";
import { HF_MODEL } from "./hf.js";
import type { GainModel } from "./model.js";

export const GAIN_MODELS = {
  bo1443: dishModel("bo1443"),
  s1428: dishModel("s1428"),
  hcm: HCM_MODEL,
  hf: HF_MODEL,
} satisfies Record<string, GainModel>;

export type ModelName = keyof typeof GAIN_MODELS;

export function gainModel(name: string): GainModel {
  if (Object.hasOwn(GAIN_MODELS, name)) return GAIN_MODELS[name as ModelName];
  throw new InputError(`${quote(String(name))} is not a model; ${didYouMean(String(name), Object.keys(GAIN_MODELS))}`);
}
