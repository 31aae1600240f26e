import { InputError } from "../../common/errors.js";
import { writeWholeFile } from "../../common/files/output.js";
import { flagOf, rounded } from "../../common/words.js";
import { formatType13 } from "../../formats/patterns/type13.js";
import { formatDesignation, rangeWarnings, referenceNumber, type Band } from "../../models/hf/antenna.js";
import { beamOf, chooseAntennas } from "../../models/hf/beam.js";
import { meanHeight } from "../../models/hf/curtain.js";
import { FLOOR_DBI, curtainFrom, curtainGain, surveyCurtain } from "../../models/hf/gain.js";
import { CURTAIN_INPUTS, HF_SETTINGS } from "../../models/hf/inputs.js";
import { quantity, type Value } from "../../models/inputs.js";
import { checkFloorSettings } from "../gain/hf.js";
import { exportTable, wholeNumbers, type Portrait, type Subject } from "./portrait.js";

const SERVICE = {
  distance_km: quantity("to choose an antenna: distance to the area served", "km", 1, 20_000),
  sector_deg: quantity("to choose an antenna: width of that area, seen from the transmitter", "deg", 1, 360),
};
const REFLECTOR_WORDS = { "screen": "aperiodic screen", "tuned": "tuned reflector", "tuned-end": "tuned reflector, end-fed", "none": "no reflector" };
const METRE_MEGAHERTZ = 299.792458;

function describeChoice(values: Record<string, Value>): Portrait {
  const { distance_km: distanceKm, sector_deg: sectorDeg, ...others } = values as Record<string, number | undefined>;
  if (distanceKm === undefined || sectorDeg === undefined) throw new InputError("give --antenna to describe one, or both --distance-km and --sector-deg to choose one");
  if (Object.keys(others).length > 0) throw new InputError(`${flagOf(Object.keys(others)[0])} describes one antenna, so it cannot go with --distance-km and --sector-deg`);
  const { isShortRange, antennas, advice } = chooseAntennas(distanceKm, sectorDeg);
  const rows = antennas.map((type) => [String(type.number), type.designation, `${type.gainDbi.toFixed(1)} dBi`, `${type.elevationDeg}°`, `${type.widthDeg}°`, type.reason]);
  return {
    title: `BS.80 reference antennas for a ${sectorDeg}° sector at ${distanceKm} km (${isShortRange ? "short" : "medium or long"} range)`,
    rows: [["Type", "Antenna", "Gain", "Take-off", "Width", "Why"], ...rows], notes: advice,
    json: {
      distance_km: distanceKm, sector_deg: sectorDeg, advice,
      antennas: antennas.map(({ number, designation, gainDbi, elevationDeg, widthDeg, reason }) =>
        ({ number, designation, peak_gain_dbi: rounded(gainDbi, 3), elevation_deg: elevationDeg, beamwidth_deg: widthDeg, reason })),
    },
  };
}

function describeCurtain(values: Record<string, Value>, notify: (notice: string) => void): Portrait {
  const { curtain, settings } = curtainFrom(values.antenna as string, values);
  checkFloorSettings(settings);
  const survey = surveyCurtain(curtain, settings);
  const beam = beamOf(curtain, survey);
  const warnings = rangeWarnings(curtain, values.band as Band | undefined);
  warnings.forEach(notify);
  const [designation, number, frequencyMhz] = [formatDesignation(curtain), referenceNumber(curtain), rounded(curtain.frequencyRatio * curtain.designFrequencyMhz, 6)];
  const title = `${designation}${curtain.isOmni ? "" : `, ${REFLECTOR_WORDS[curtain.reflector]}`}, ${frequencyMhz} MHz${curtain.slewDeg === 0 ? "" : `, slewed ${curtain.slewDeg}°`}`;
  const gainDbiAt = (azimuthDeg: number, elevationDeg: number): number => curtainGain(curtain, survey, azimuthDeg, elevationDeg).gainDbi;
  const floorDeg = survey.floorElevationsDeg?.map((elevationDeg) => Math.round(elevationDeg) + 0);
  const heightM = (meanHeight(curtain) * METRE_MEGAHERTZ) / curtain.designFrequencyMhz;
  const floorWords = floorDeg ? `at least ${FLOOR_DBI.toFixed(2)} dBi at elevations of ${floorDeg.join("° to ")}°` : `does not apply below ${settings.high_gain_dbi} dBi`;
  return {
    title, notes: [],
    rows: [
      ...(number ? [["BS.80 Table 1", `type ${number}`]] : []),
      ["Peak gain", `${survey.peakGainDbi.toFixed(2)} dBi (${settings.ground_loss ? "with ground loss" : "directivity"})`],
      ["Take-off angle", `${survey.elevationDeg}°`],
      ["Width at −6 dB", `${beam.widthDeg}°, from ${beam.lowerDeg}° to ${beam.upperDeg}°`],
      ...(curtain.isOmni ? [] : [["Azimuth of the maximum", `${survey.azimuthDeg}°`], ["Effective slew", `${beam.effectiveSlewDeg}°`], ["Back lobe", `at ${beam.backLobeDeg}°`]]),
      ["Mean height", `${rounded(meanHeight(curtain), 3)} design wavelengths, ${heightM.toFixed(1)} m`],
      ["Estimate of θmax", beam.estimatedElevationDeg === undefined ? "none: the antenna is too low" : `${beam.estimatedElevationDeg.toFixed(1)}°`],
      ...(settings.interference_floor ? [["222 mV/m rule", floorWords]] : []),
    ],
    json: {
      designation, number, reflector: curtain.reflector, frequency_mhz: frequencyMhz, peak_gain_dbi: rounded(survey.peakGainDbi, 4), elevation_deg: survey.elevationDeg,
      beamwidth_deg: beam.widthDeg, lower_6db_deg: beam.lowerDeg, upper_6db_deg: beam.upperDeg, azimuth_max_deg: survey.azimuthDeg, effective_slew_deg: beam.effectiveSlewDeg,
      back_lobe_azimuth_deg: beam.backLobeDeg, mean_height_wavelengths: rounded(meanHeight(curtain), 6), mean_height_m: rounded(heightM, 3),
      estimated_elevation_deg: beam.estimatedElevationDeg === undefined ? null : rounded(beam.estimatedElevationDeg, 3), floor_elevations_deg: floorDeg, warnings,
    },
    plot: async () => (await import("../../report/antennas.js")).curtainFigure(title, survey, gainDbiAt),
    export: (path) => (/\.(csv|tsv|arrows?|feather|parquet)$/i.test(path)
      ? exportTable(path, ["azimuth_deg", "elevation_deg", "gain_dbi"], wholeNumbers(0, 359).flatMap((azimuthDeg) => wholeNumbers(0, 90).map((elevationDeg) => [azimuthDeg, elevationDeg, gainDbiAt(azimuthDeg, elevationDeg)])))
      : writeWholeFile(path, formatType13(title.replace("°", " deg"), frequencyMhz, gainDbiAt))),
  };
}

export const HF_SUBJECT: Subject = {
  summary: "an HF curtain by ITU-R BS.80, or the choice of one",
  inputs: {
    ...CURTAIN_INPUTS, ...HF_SETTINGS,
    band: { kind: "text", help: "which frequency range to warn outside of; by default multi, or single with end feed", choices: ["multi", "dual", "single"] },
    ...SERVICE,
  },
  positional: "antenna",
  exportHelp: "write a Type 13 file for VOACAP and ITURHFProp, or a table if the name ends in .csv, .arrow or .parquet",
  examples: ['--antenna "HRS 4/4/0.5" --slew-deg 15 --plot curtain.svg --export curtain.13', "--distance-km 3500 --sector-deg 60"],
  describe: (values, notify) => ("antenna" in values && !Object.keys(SERVICE).some((name) => name in values) ? describeCurtain(values, notify) : describeChoice(values)),
};
