/** OMM records: mostly low and round, some medium, some as eccentric as Molniya. */
export function randomElements({ between, pick }, count) {
  return Array.from({ length: count }, (_, index) => {
    const [MEAN_MOTION, ECCENTRICITY] = pick([[between(13, 15.8), 0.001], [between(13, 15.8), 0.0002], [between(11, 13), 0.08], [5, 0.0003], [2.006, 0.72]]);
    return {
      OBJECT_NAME: `SAT-${index}`, NORAD_CAT_ID: 1000 + index, EPOCH: `2026-04-01T0${index % 10}:05:09.662208`, MEAN_MOTION, ECCENTRICITY, BSTAR: 0.0001,
      INCLINATION: between(0, 140), RA_OF_ASC_NODE: between(0, 360), ARG_OF_PERICENTER: between(0, 360), MEAN_ANOMALY: between(0, 360),
    };
  });
}

export const withChecksum = (line) => line.slice(0, 68) + ([...line.slice(0, 68)].reduce((sum, sign) => sum + (sign === "-" ? 1 : Number(sign) || 0), 0) % 10);

/** A made-up satellite, as two lines and as the same OMM record. */
export const TLE = [
  "1 A0001U 26001A   26091.42025073  .00000034  00000+0 -55930-4 0  999",
  "2 A0001  87.9109 232.2723 0002248  90.2190 269.9198 13.16593746 3492",
].map(withChecksum);
export const OMM = {
  OBJECT_NAME: "MADE-UP", NORAD_CAT_ID: 100001, EPOCH: "2026-04-01T10:05:09.663072", MEAN_MOTION: 13.16593746, ECCENTRICITY: 0.0002248,
  INCLINATION: 87.9109, RA_OF_ASC_NODE: 232.2723, ARG_OF_PERICENTER: 90.219, MEAN_ANOMALY: 269.9198, BSTAR: -0.00005593,
};
