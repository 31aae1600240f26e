import { existsSync } from "node:fs";
import { InputError } from "../../common/errors.js";
import { hcmKernel, storeCut, type HcmForm } from "../../kernels/hcm.js";
import { RAD_PER_DEG } from "../../models/angles.js";
import type { Cut } from "../../models/hcm/cut.js";
import { checkUntilted, combine8b, lineOfSightElevationDeg, reduceDifference } from "../../models/hcm/fixed.js";
import { HCM_INPUTS, METHOD_INPUT } from "../../models/hcm/inputs.js";
import { combine8a, slopeElevationDeg } from "../../models/hcm/mobile.js";
import type { Inputs } from "../../models/inputs.js";
import { decibels, degrees, requireInputs, selectForm, type GainModel, type Row } from "./model.js";

const CUTS = ["h_pattern", "v_pattern"];
const POINTING = ["antenna_azimuth_deg", "antenna_elevation_deg", "link_azimuth_deg"];
const PROFILE = ["distance_km", "height_m", "far_height_m"];
const FORMS: Record<HcmForm, string[]> = {
  differences: ["hda_deg", "vda_deg"],
  directions: [...POINTING, "link_elevation_deg"],
  path: [...POINTING, ...PROFILE],
};

export const HCM_SETTINGS = {
  method: METHOD_INPUT,
  form: { kind: "text", help: "the geometry's form, where the names allow more than one", choices: ["differences", "directions", "path"] },
} as const satisfies Inputs;

function linkElevationDegOf(row: Row, form: HcmForm, isMobile: boolean): number {
  if (form === "directions") return row.link_elevation_deg;
  if (form === "differences") {
    if (isMobile && Math.abs(reduceDifference(row.vda_deg)) > 90) throw new InputError(`vda_deg is ${row.vda_deg}; method 8a needs a link within 90° of the horizon`);
    return -reduceDifference(row.vda_deg);
  }
  if (!Number.isNaN(row.horizon_mrad)) return row.horizon_mrad / 1000 / RAD_PER_DEG;
  const empty = PROFILE.find((name) => Number.isNaN(row[name]));
  if (empty) throw new InputError(`column ${empty}: the cell is empty, and there is no horizon_mrad to use instead; expected a number`);
  return isMobile ? slopeElevationDeg(row.distance_km, row.height_m, row.far_height_m) : lineOfSightElevationDeg(row.distance_km, row.height_m, row.far_height_m, row.effective_radius_km);
}

export const HCM_MODEL: GainModel = {
  summary: "attenuation of an HCM antenna: Annex 6 codes or measured patterns, by Annex 8B or 8A",
  inputs: HCM_INPUTS,
  settings: HCM_SETTINGS,
  guide: [
    "The antenna is h_pattern and v_pattern. A blank one is 000ND00. The geometry is one of:",
    ...Object.entries(FORMS).map(([form, names]) => `  ${form.padEnd(12)} ${names.join(", ")}`),
    "Result: attenuation_db. --details adds link_elevation_deg, hda_deg, vda_deg, tda_deg, h_attenuation_db and v_attenuation_db.",
  ],
  example: "links.csv --h-pattern 030EA05 --v-pattern 010EA05 --details",

  select(request) {
    // A trans-horizon path needs no profile.
    const form = selectForm(request, request.has("horizon_mrad") && !request.has("link_elevation_deg") ? { ...FORMS, path: [...POINTING, "horizon_mrad"] } : FORMS);
    requireInputs(request, CUTS, "for the antenna");
    const path = form === "path" ? ["horizon_mrad", ...(request.settings.method === "8b" ? ["effective_radius_km"] : [])] : [];
    const angles = [...(form === "path" ? ["link_elevation_deg"] : []), ...(form === "differences" ? [] : FORMS.differences), "tda_deg"];
    const details = request.details ? [...angles.map(degrees), decibels("h_attenuation_db"), decibels("v_attenuation_db")] : [];
    const optional = request.has("horizon_mrad") ? ["horizon_mrad", ...PROFILE] : [];
    return { form, inputs: [...CUTS, ...FORMS[form], ...path], optional, results: [decibels("attenuation_db"), ...details] };
  },

  async evaluator(plan, notify) {
    const [form, isMobile] = [plan.form as HcmForm, plan.settings.method === "8a"];
    const kernel = hcmKernel(form, isMobile, plan.details, CUTS.every((name) => name in plan.constants));
    const library = new (await import("../../formats/patterns/read.js")).CutLibrary({ notify });
    const [addresses, cuts] = [new Map<Cut, number>(), new Map<number, Cut>()];
    if (isMobile && form === "differences") notify("with hda_deg and vda_deg alone, method 8a takes the antenna as level; give the directions if it is tilted");
    return {
      kernel,
      identify(name, text, isConstant) {
        // A flag's path is as the user typed it, so it starts from the working folder if the file is there.
        const cut = library.cut(text, name === "h_pattern" ? "horizontal" : "vertical", isConstant && existsSync(text.trim()) ? "." : plan.folder);
        if (name === "v_pattern" && !isMobile) checkUntilted(cut);
        if (!addresses.has(cut)) cuts.set(addresses.set(cut, storeCut(kernel.instance, cut)).get(cut)!, cut);
        return addresses.get(cut)!;
      },
      exact(row) {
        const [horizontal, vertical] = [cuts.get(row.h_pattern)!, cuts.get(row.v_pattern)!];
        const [antennaDeg, linkDeg] = [row.antenna_elevation_deg ?? 0, linkElevationDegOf(row, form, isMobile)];
        const hdaDeg = row.hda_deg ?? row.link_azimuth_deg - row.antenna_azimuth_deg;
        const result = isMobile ? combine8a(horizontal, vertical, hdaDeg, antennaDeg, linkDeg) : combine8b(horizontal, vertical, hdaDeg, antennaDeg - linkDeg);
        return {
          attenuation_db: result.attenuationDb, link_elevation_deg: linkDeg, hda_deg: result.hdaDeg, vda_deg: result.vdaDeg, tda_deg: result.tdaDeg,
          h_attenuation_db: result.horizontalDb, v_attenuation_db: result.verticalDb,
        };
      },
    };
  },
};
