import { InputError } from "../../common/errors.js";
import { rounded } from "../../common/words.js";
import { DISH_INPUTS } from "../../models/dish/inputs.js";
import { PATTERN_NAMES, dishGainDbi, type Dish, type DishPattern } from "../../models/dish/pattern.js";
import { antennaInputs, dishOf } from "../gain/dish.js";
import { MissingInputs } from "../gain/model.js";
import { exportTable, wholeNumbers, type Subject } from "./portrait.js";

function segmentsOf(dish: Dish): string[][] {
  const [mainEnd, sideStart] = [dish.mainLobeEndDeg, dish.sideLobeStartDeg].map((angleDeg) => `${rounded(angleDeg, 3)}°`);
  const end = `${dish.sideLobeEndDeg}°`;
  return [
    ["Main lobe", `to φm = ${mainEnd}`],
    ["First side lobe", dish.sideLobeStartDeg > dish.mainLobeEndDeg ? `G1 = ${dish.plateauGainDbi.toFixed(2)} dBi, to ${sideStart}` : "none: the main lobe runs past it"],
    ["Side lobes", dish.size === "large" ? `29 − 25 log φ to 10°, then 34 − 30 log φ to ${end}` : `29 − 25 log φ, to ${end}`],
    ...(dish.tailDbi ? [["Beyond", `${dish.tailDbi[0]} dBi to 80°, ${dish.tailDbi[1]} dBi to 120°, then ${dish.tailDbi[2]} dBi`]] : [
      ["Beyond", "-10 dBi to 50°, then a rear lobe that depends on θ and ends at -17 dBi"],
      ["  θ 56.25° to 123.75°", "peaks at φ = 90°, at -8 + 8 sin θ dBi"],
      ["  other θ below 180°", "peaks at φ = 120°, at -8 + 8 sin θ dBi"],
      ["  θ 180° to 360°", "peaks at φ = 120°, at -8 dBi"],
    ]),
  ];
}

export function dishSubject(pattern: DishPattern): Subject {
  const { d_over_lambda, diameter_m, frequency_ghz } = DISH_INPUTS;
  return {
    summary: `a dish by ITU-R ${PATTERN_NAMES[pattern]}`,
    inputs: { d_over_lambda, diameter_m, frequency_ghz },
    exportHelp: "write the pattern as a CSV, Arrow or Parquet table",
    examples: ["--diameter-m 0.6 --frequency-ghz 11.7 --plot dish.svg"],
    describe(values) {
      try {
        antennaInputs({ has: (name) => name in values });
      } catch (error) {
        throw error instanceof MissingInputs ? new InputError("describe the dish with --d-over-lambda, or with --diameter-m and --frequency-ghz") : error;
      }
      const dish = dishOf(pattern, values);
      const beamwidthDeg = (2 * Math.sqrt(3 / 2.5e-3)) / dish.dOverLambda;
      const title = `ITU-R ${PATTERN_NAMES[pattern]} dish, D/λ = ${rounded(dish.dOverLambda, 3)}`;
      // Fine steps through the main lobe, however narrow it is.
      const phisDeg = [...wholeNumbers(0, 49).map((step) => (step * dish.sideLobeStartDeg) / 50), ...wholeNumbers(0, 180, 0.25).filter((phiDeg) => phiDeg >= dish.sideLobeStartDeg)];
      return {
        title, notes: [],
        rows: [["Peak gain", `Gmax = ${dish.peakGainDbi.toFixed(2)} dBi`], ["Half-power width", `${rounded(beamwidthDeg, 3)}°`], ...segmentsOf(dish)],
        json: {
          pattern, d_over_lambda: dish.dOverLambda, peak_gain_dbi: dish.peakGainDbi, beamwidth_deg: beamwidthDeg, main_lobe_end_deg: dish.mainLobeEndDeg,
          first_side_lobe_dbi: dish.plateauGainDbi, side_lobe_start_deg: dish.sideLobeStartDeg, side_lobe_end_deg: dish.sideLobeEndDeg, depends_on_theta: !dish.tailDbi,
        },
        plot: async () => (await import("../../report/antennas.js")).dishFigure(title, dish),
        export: (path) => exportTable(path, ["phi_deg", "theta_deg", "gain_dbi"],
          (dish.tailDbi ? [0] : wholeNumbers(0, 355, 5)).flatMap((thetaDeg) => phisDeg.map((phiDeg) => [phiDeg, thetaDeg, dishGainDbi(dish, phiDeg, thetaDeg)]))),
      };
    },
  };
}
