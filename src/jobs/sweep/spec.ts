// A sweep as plain data, with its pattern files read in. Shards and the queue carry this, and check it on arrival.
import { z } from "zod";
import { LIMITS } from "../../common/limits.js";

const TABLE = z.strictObject({ anglesDeg: z.array(z.number().min(-180).max(180)).min(2), attenuationsDb: z.array(z.number().min(0).max(300)) })
  .refine((table) => table.anglesDeg.length === table.attenuationsDb.length);

const STATION = z.strictObject({
  id: z.string(),
  /** 0 or 1. With two lists, only stations of different ones are paired. */
  list: z.int().min(0).max(1),
  link: z.int32(),
  /** Indexes into `cuts`. */
  horizontal: z.int().min(0),
  vertical: z.int().min(0),
  latDeg: z.number(), lonDeg: z.number(), heightM: z.number(), azimuthDeg: z.number(), elevationDeg: z.number(), netGainDb: z.number(),
  frequencyMhz: z.number().positive(), bandwidthMhz: z.number().positive(), powerDbw: z.number().optional(), noiseDbw: z.number().optional(),
});

export const SWEEP_SPEC = z.strictObject({
  stations: z.array(STATION).max(LIMITS.sweptStations),
  /** Codes and tables. */
  cuts: z.array(z.union([z.string().length(7), TABLE])),
  hasTwoLists: z.boolean(),
  minDegradationDb: z.number().min(0),
  effectiveRadiusKm: z.number().positive(),
  taskPairs: z.int().min(1).max(2 ** 22),
}).refine(({ stations, cuts }) => stations.every((station) => Math.max(station.horizontal, station.vertical) < cuts.length), "a station has no pattern");

export type SweepSpec = z.output<typeof SWEEP_SPEC>;
