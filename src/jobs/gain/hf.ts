import { InputError } from "../../common/errors.js";
import { flagOf } from "../../common/words.js";
import { CurtainKernel } from "../../kernels/hf.js";
import { makeCurtain, parseDesignation, rangeWarnings, type Curtain, type Designation, type Reflector } from "../../models/hf/antenna.js";
import { curtainGain, surveyCurtain, type HfSettings } from "../../models/hf/gain.js";
import { CURTAIN_INPUTS, HF_INPUTS, HF_SETTINGS } from "../../models/hf/inputs.js";
import { decibels, requireInputs, type GainModel, type Row } from "./model.js";

const REFLECTORS: (Reflector | undefined)[] = [undefined, ...CURTAIN_INPUTS.reflector.choices];

export function checkFloorSettings(settings: Partial<HfSettings>): void {
  const idle = (["high_gain_dbi", "main_lobe_db"] as const).find((name) => (settings[name] ?? HF_SETTINGS[name].default) !== HF_SETTINGS[name].default);
  if (idle && !settings.interference_floor) throw new InputError(`${flagOf(idle)} has no effect without --interference-floor`);
}

export const HF_MODEL: GainModel = {
  summary: "gain of an HF broadcasting curtain (ITU-R BS.80)",
  inputs: HF_INPUTS,
  settings: HF_SETTINGS,
  guide: ["antenna, azimuth_deg and elevation_deg are needed; the others have defaults.", "Results: gain_dbi, and attenuation_db below the peak, which stops at 30 dB."],
  example: 'directions.csv --antenna "HRS 4/4/0.5" --slew-deg 15',

  select(request) {
    requireInputs(request, ["antenna", "azimuth_deg", "elevation_deg"], "for an HF antenna");
    checkFloorSettings(request.settings);
    return { form: "hf", inputs: Object.keys(HF_INPUTS), optional: [], results: [decibels("gain_dbi"), decibels("attenuation_db")] };
  },

  evaluator(plan, notify) {
    const settings = plan.settings as HfSettings;
    // Number 0 is what a cell that cannot be read stands in as.
    const designations: (Designation | undefined)[] = [undefined];
    const numbers = new Map<string, number>();
    const curtainOf = (row: Row): Curtain => makeCurtain(designations[row.antenna]!, REFLECTORS[row.reflector], row);
    const keyColumns = plan.columns.map(({ name }) => name).filter((name) => name in CURTAIN_INPUTS);
    const kernel: CurtainKernel = new CurtainKernel(keyColumns, settings, (index) => {
      const row = Object.fromEntries(Object.keys(CURTAIN_INPUTS).map((name) => [name, kernel.instance.f64[kernel.instance.column(name) / 8 + index]]));
      try {
        const curtain = row.antenna > 0 ? curtainOf(row) : undefined;
        for (const warning of curtain ? rangeWarnings(curtain) : []) notify(keyColumns.length > 0 ? `on some rows, ${warning}` : warning);
        return curtain;
      } catch (error) {
        if (error instanceof InputError && keyColumns.length > 0) return undefined;
        throw error;
      }
    });
    return {
      kernel,
      identify(name, text) {
        if (name === "reflector") return Math.max(0, REFLECTORS.indexOf(text as Reflector));
        const designation = parseDesignation(text);
        const key = JSON.stringify(designation);
        return numbers.get(key) ?? numbers.set(key, designations.push(designation) - 1).get(key)!;
      },
      exact(row) {
        const curtain = curtainOf(row);
        const { gainDbi, attenuationDb } = curtainGain(curtain, surveyCurtain(curtain, settings), row.azimuth_deg, row.elevation_deg);
        return { gain_dbi: gainDbi, attenuation_db: attenuationDb };
      },
    };
  },
};
