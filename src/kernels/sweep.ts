import { cosDeg, sinDeg } from "../models/angles.js";
import type { Cut } from "../models/hcm/cut.js";
import { freeSpaceLossDb, highEdgeMhz, horizonKm, lowEdgeMhz, type RadioStation } from "../models/hcm/interference.js";
import { storeCut } from "./hcm.js";
import { BLOCK_ROWS, KernelInstance, type Address } from "./instance.js";

interface SweepCalls {
  sweepPairs(transmitters: Address, tx: number, receivers: Address, first: number, count: number, radiusKm: number, thresholdDb: number, found: Address): number;
  sweepEvaluatedCount(): number;
  sweepSameLinkCount(): number;
}

/** Stations with the same `link` are not paired. */
export type LinkedStation = RadioStation & { link: number };

/** The receiver's place in its list, distance, line of sight, both attenuations, interference and degradation. */
export const FOUND_COLUMNS = 7;
const WIDE_COLUMNS = 12;

function frameOf({ latDeg, lonDeg, azimuthDeg }: RadioStation): number[] {
  const [sinLat, cosLat, sinLon, cosLon] = [sinDeg(latDeg), cosDeg(latDeg), sinDeg(lonDeg), cosDeg(lonDeg)];
  const level = (north: number, east: number): number[] => [-north * sinLat * cosLon - east * sinLon, -north * sinLat * sinLon + east * cosLon, north * cosLat];
  return [cosLat * cosLon, cosLat * sinLon, sinLat, ...level(cosDeg(azimuthDeg), sinDeg(azimuthDeg)), ...level(-sinDeg(azimuthDeg), cosDeg(azimuthDeg))];
}

export class SweepKernel {
  /** Of the last call. Co-sited pairs are among those evaluated; they come out doubted. */
  evaluated = 0;
  sameLink = 0;
  /** Each column of the last call's pairs. The last is NaN where the model must be asked. */
  readonly found: Float64Array[];
  private readonly instance = new KernelInstance<SweepCalls>();
  private readonly cuts = new Map<Cut, Address>();
  private readonly lists: Address[];
  private readonly room: Address;
  private readonly thresholdDb: number;

  constructor(transmitters: readonly LinkedStation[], receivers: readonly LinkedStation[], private readonly radiusKm: number, minDegradationDb: number) {
    const sending = (tx: RadioStation): number => tx.powerDbw! + tx.netGainDb - freeSpaceLossDb(1, tx.frequencyMhz) - 10 * Math.log10(tx.bandwidthMhz);
    this.lists = [this.storeList(transmitters, sending), this.storeList(receivers, (rx) => rx.netGainDb)];
    this.thresholdDb = 10 * Math.log10(Math.expm1((minDegradationDb * Math.LN10) / 10));
    this.room = this.instance.allocate(8 * BLOCK_ROWS * FOUND_COLUMNS);
    this.found = Array.from({ length: FOUND_COLUMNS }, (_, column) => new Float64Array(this.instance.f64.buffer, this.room + 8 * BLOCK_ROWS * column, BLOCK_ROWS));
  }

  /** The columns that assembly/hcm/sweep.ts reads, each with room for a last, partly filled vector. */
  private storeList(stations: readonly LinkedStation[], levelDb: (station: RadioStation) => number): Address {
    const { instance, cuts } = this;
    const addressOf = (cut: Cut): Address => cuts.get(cut) ?? cuts.set(cut, storeCut(instance, cut)).get(cut)!;
    const columns = Array.from({ length: WIDE_COLUMNS + 7 }, (_, column) => instance.allocate((stations.length + 4) * (column < WIDE_COLUMNS ? 8 : 4)));
    stations.forEach((station, row) => {
      const words = [station.link, addressOf(station.horizontal), addressOf(station.vertical)];
      [...frameOf(station), lowEdgeMhz(station), highEdgeMhz(station), station.heightM / 1000].forEach((value, column) => (instance.f64[columns[column] / 8 + row] = value));
      [station.elevationDeg, horizonKm(station.heightM, this.radiusKm), levelDb(station), station.noiseDbw ?? 0]
        .forEach((value, column) => (instance.f32[columns[WIDE_COLUMNS + column] / 4 + row] = value));
      words.forEach((value, column) => (instance.i32[columns[WIDE_COLUMNS + 4 + column] / 4 + row] = value));
    });
    return instance.store("i32", columns);
  }

  /** One transmitter against at most BLOCK_ROWS receivers. Returns how many pairs are in `found`. */
  pairs(transmitter: number, firstReceiver: number, count: number): number {
    const { calls } = this.instance;
    const found = calls.sweepPairs(this.lists[0], transmitter, this.lists[1], firstReceiver, count, this.radiusKm, this.thresholdDb, this.room);
    this.evaluated = calls.sweepEvaluatedCount();
    this.sameLink = calls.sweepSameLinkCount();
    return found;
  }
}
