// Operating parameters in the XML of ITU-R S.1503-4, B3.3, as far as they depend on latitude alone.
import { InputError } from "../../common/errors.js";
import type { Operation } from "../../models/epfd/epfd.js";
import { interpolate, nearestLatitude } from "../../models/epfd/mask.js";
import { readText, type TextOptions } from "../text/decode.js";
import { visitXml, xmlNumber } from "../text/xml.js";

type ByLatitude = { latitudeDeg: number; value: number }[];

const ROOT = "non_gso_operating_parameters";

/** The rules at each latitude, from the set that covers this frequency. What we cannot honour is refused. */
export function readOperatingParameters(path: string, frequencyMhz: number, options: TextOptions = {}): (latDeg: number) => Operation {
  const [exclusions, elevations, coFrequencies]: ByLatitude[] = [[], [], []];
  let [sets, isCovering] = [0, false];
  const add = (list: ByLatitude, latitudeDeg: number, value: number, varyingWith: string): void => {
    const earlier = list.find((entry) => entry.latitudeDeg === latitudeDeg);
    if (earlier && earlier.value !== value) throw new InputError(`a value that varies with ${varyingWith} is not supported`);
    if (!earlier) list.push({ latitudeDeg, value });
  };
  visitXml(path, readText(path, "patternFileBytes", options), {
    open(element) {
      if (element.name !== ROOT) return;
      isCovering = xmlNumber(element, "low_freq_mhz", 0, 1e7) <= frequencyMhz && frequencyMhz <= xmlNumber(element, "high_freq_mhz", 0, 1e7);
      if (isCovering) sets++;
      if (isCovering && Number(element.attributes.min_angle_at_es ?? 0) !== 0) throw new InputError("min_angle_at_es is not supported");
    },
    close(element) {
      if (element.name === ROOT) isCovering = false;
      if (!isCovering || element.name === "min_exclude" || element.name === "min_elev") return;
      const latitudeDeg = xmlNumber(element.name === "elev_angle" ? element.parent! : element, "a", -90, 90);
      if (element.name === "exclusion_zone_angle") add(exclusions, latitudeDeg, xmlNumber(element, undefined, 0, 180), "the orbital plane");
      else if (element.name === "elev_angle") add(elevations, latitudeDeg, xmlNumber(element, undefined, 0, 90), "azimuth");
      else if (element.name === "max_co_freq") add(coFrequencies, latitudeDeg, Math.floor(xmlNumber(element, undefined, 0, 1e6)), "anything but latitude");
      else if (Number(element.text) !== 0) throw new InputError(`<${element.name}> is not supported`);
    },
  });
  if (sets !== 1) throw new InputError(`${path}: ${sets} sets of <${ROOT}> cover ${frequencyMhz} MHz; expected one`);
  exclusions.sort((a, b) => a.latitudeDeg - b.latitudeDeg);
  const nearest = (list: ByLatitude, latDeg: number): number | undefined => (list.length > 0 ? nearestLatitude(list, latDeg).value : undefined);
  return (latDeg) => ({
    min_elevation_deg: nearest(elevations, latDeg) ?? 0,
    exclusion_deg: interpolate(exclusions.map((entry) => entry.latitudeDeg), (index) => exclusions[index]?.value ?? 0, latDeg),
    max_co_frequency: nearest(coFrequencies, latDeg),
  });
}
