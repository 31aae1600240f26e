import { cosDeg, sinDeg } from "../models/angles.js";
import type { Curtain } from "../models/hf/antenna.js";
import { elementLength, groundLoss, meanHeight } from "../models/hf/curtain.js";
import { FLOOR_DBI, GRID_ELEVATIONS, GRID_POINTS, surveyCurtain, type HfSettings } from "../models/hf/gain.js";
import { BLOCK_ROWS, KernelInstance, type Address, type BlockKernel } from "./instance.js";

interface CurtainCalls {
  curtainResolve(rows: number, antennas: Address, azimuthDeg: Address, elevationDeg: Address, direction: Address): void;
  curtainPower(rows: number, antennas: Address, direction: Address, isGroundPerfect: boolean, power: Address): void;
  curtainGain(rows: number, antennas: Address, elevationDeg: Address, power: Address, floorDbi: number, gainDbi: Address, attenuationDb: Address): void;
}

const REFLECTOR_CODES = { "none": 0, "screen": 1, "tuned": 2, "tuned-end": 2 };
const [RECORD_FIELDS, PEAK_POWER] = [16, 11];
const COLUMN_BYTES = 8 * BLOCK_ROWS;
const GRID_BLOCKS = Math.ceil(GRID_POINTS / BLOCK_ROWS);
/** Enough for a block of different antennas many times over. When it is full, the records are made afresh. */
const MOST_RECORDS = 2 ** 16;

/** Keeps one record for each distinct antenna, whose peak and integral the kernel itself finds. */
export class CurtainKernel implements BlockKernel {
  readonly instance = new KernelInstance<CurtainCalls>();
  /** How many antennas have been surveyed. */
  surveys = 0;
  private readonly antennas = this.instance.allocate(4 * BLOCK_ROWS);
  private readonly surveyed = this.instance.allocate(4 * BLOCK_ROWS);
  private readonly direction = this.instance.allocate(4 * COLUMN_BYTES);
  private readonly gridDirections = this.instance.allocate(4 * COLUMN_BYTES * GRID_BLOCKS);
  private readonly grid = this.instance.allocate(COLUMN_BYTES * GRID_BLOCKS);
  private readonly records = this.instance.allocate(8 * RECORD_FIELDS * MOST_RECORDS);
  private readonly columns = ["azimuth_deg", "elevation_deg", "power", "gain_dbi", "attenuation_db"].map((name) => this.instance.column(name));
  private readonly keySlots: number[];
  /** By the hash of a row's key columns: that key, and its record. */
  private readonly known = new Map<number, { key: Float64Array; record: Address }>();

  /** `keyColumns` are the inputs that vary from row to row and describe the antenna. `curtainAt` returns nothing for a row that has none. */
  constructor(keyColumns: string[], private readonly settings: HfSettings, private readonly curtainAt: (row: number) => Curtain | undefined) {
    this.keySlots = keyColumns.map((name) => this.instance.column(name) / 8);
    const { f64, i32, calls } = this.instance;
    const [azimuths, elevations] = this.columns;
    i32.fill(this.records, this.surveyed / 4, this.surveyed / 4 + BLOCK_ROWS);
    i32.fill(this.records, this.antennas / 4, this.antennas / 4 + BLOCK_ROWS);
    for (let block = 0; block < GRID_BLOCKS; block++) {
      for (let row = 0, point = block * BLOCK_ROWS; row < BLOCK_ROWS; row++, point++) {
        f64[azimuths / 8 + row] = Math.floor(point / GRID_ELEVATIONS);
        f64[elevations / 8 + row] = point % GRID_ELEVATIONS;
      }
      calls.curtainResolve(BLOCK_ROWS, this.surveyed, azimuths, elevations, this.gridDirections + 4 * COLUMN_BYTES * block);
    }
  }

  run(rows: number): void {
    const { calls } = this.instance;
    const [azimuths, elevations, power, gain, attenuation] = this.columns;
    if (this.known.size > MOST_RECORDS - BLOCK_ROWS) this.known.clear();
    if (this.keySlots.length > 0) this.findRecords(rows);
    else if (this.known.size === 0) this.findRecords(BLOCK_ROWS);
    calls.curtainResolve(rows, this.antennas, azimuths, elevations, this.direction);
    calls.curtainPower(rows, this.antennas, this.direction, false, power);
    calls.curtainGain(rows, this.antennas, elevations, power, FLOOR_DBI, gain, attenuation);
  }

  private findRecords(rows: number): void {
    const { keySlots, known } = this;
    const { f64, i32 } = this.instance;
    for (let row = 0; row < rows; row++) {
      let hash = 0;
      for (const slot of keySlots) hash = Math.imul(hash ^ i32[2 * (slot + row)], 0x01000193) + Math.imul(i32[2 * (slot + row) + 1] >> 3, 0x85ebca6b) | 0;
      for (hash >>= 2; ; hash++) {
        const entry = known.get(hash) ?? this.addRecord(hash, row);
        let same = 0;
        while (same < keySlots.length && entry.key[same] === f64[keySlots[same] + row]) same++;
        i32[this.antennas / 4 + row] = entry.record;
        if (same === keySlots.length) break;
      }
    }
  }

  /** The record that assembly/hf/curtain.ts reads. */
  private addRecord(hash: number, row: number): { key: Float64Array; record: Address } {
    const { f64 } = this.instance;
    const record = this.records + 8 * RECORD_FIELDS * this.known.size;
    const curtain = this.curtainAt(row);
    f64.fill(NaN, record / 8, record / 8 + RECORD_FIELDS);
    if (curtain) {
      const length = elementLength(curtain);
      f64.set([
        curtain.frequencyRatio, length, curtain.columns / length, curtain.rows, meanHeight(curtain), sinDeg(curtain.slewDeg), cosDeg(90 * curtain.frequencyRatio * length),
        curtain.groundPermittivity, groundLoss(curtain), REFLECTOR_CODES[curtain.reflector], Number(curtain.isOmni),
      ], record / 8);
      const { peakPower, peakGainDbi, floorElevationsDeg = [] } = surveyCurtain(curtain, this.settings, (isPerfect) => this.powerGrid(record, curtain, isPerfect));
      f64.set([peakPower, peakGainDbi, ...floorElevationsDeg], record / 8 + PEAK_POWER);
      this.surveys++;
    }
    return this.known.set(hash, { key: Float64Array.from(this.keySlots, (slot) => f64[slot + row]), record }).get(hash)!;
  }

  private powerGrid(record: Address, curtain: Curtain, isGroundPerfect: boolean): Float64Array {
    const { f64, i32, calls } = this.instance;
    i32.fill(record, this.surveyed / 4, this.surveyed / 4 + BLOCK_ROWS);
    for (let block = 0; block < GRID_BLOCKS; block++) {
      calls.curtainPower(BLOCK_ROWS, this.surveyed, this.gridDirections + 4 * COLUMN_BYTES * block, isGroundPerfect, this.grid + COLUMN_BYTES * block);
    }
    const grid = f64.subarray(this.grid / 8, this.grid / 8 + GRID_POINTS);
    // The grid's directions are fixed, and type 25 is seen from the front in all of them.
    if (curtain.isOmni) for (let start = GRID_ELEVATIONS; start < GRID_POINTS; start += GRID_ELEVATIONS) grid.copyWithin(start, 0, GRID_ELEVATIONS);
    return grid;
  }
}
