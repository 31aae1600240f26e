// Which receivers each transmitter meets, and how transmitters are shared among tasks.
import type { LinkedStation } from "../../kernels/sweep.js";
import { parseCode } from "../../models/hcm/code.js";
import { TOUCHING_MHZ, highEdgeMhz, lowEdgeMhz } from "../../models/hcm/interference.js";
import type { RowColumn } from "../long/job.js";
import type { SweepSpec } from "./spec.js";

/** `index` is its place in the spec. */
export type Member = LinkedStation & { index: number; list: number };

/** What a transmitter costs beyond its pairs, in pairs. */
const TRANSMITTER_COST = 32;

/** The first index in [from, to) for which the test holds, given that it holds for all after it too. */
function firstWhere(from: number, to: number, holds: (index: number) => boolean): number {
  while (from < to) {
    const middle = (from + to) >> 1;
    if (holds(middle)) to = middle;
    else from = middle + 1;
  }
  return from;
}

/** Receivers are grouped by list and by the octave of their bandwidth, then sorted by frequency, so those that a channel overlaps are a few runs. */
export class Pairing {
  readonly transmitters: Member[];
  readonly receivers: Member[];
  private readonly groups: { list: number; from: number; to: number }[] = [];
  /** The highest upper edge so far within each group. */
  private readonly reachMhz: number[] = [];

  constructor(private readonly spec: Pick<SweepSpec, "stations" | "cuts" | "hasTwoLists">) {
    const cuts = spec.cuts.map((cut) => (typeof cut === "string" ? parseCode(cut) : cut));
    const members = spec.stations.map((station, index): Member => ({
      index, list: station.list, link: station.link, horizontal: cuts[station.horizontal], vertical: cuts[station.vertical],
      latDeg: station.latDeg, lonDeg: station.lonDeg, heightM: station.heightM, azimuthDeg: station.azimuthDeg, elevationDeg: station.elevationDeg,
      netGainDb: station.netGainDb, frequencyMhz: station.frequencyMhz, bandwidthMhz: station.bandwidthMhz, powerDbw: station.powerDbw, noiseDbw: station.noiseDbw,
    }));
    const groupOf = members.map((member) => 1000 * member.list + Math.floor(Math.log2(member.bandwidthMhz)));
    this.transmitters = members.filter((member) => member.powerDbw !== undefined);
    this.receivers = members.filter((member) => member.noiseDbw !== undefined).sort((a, b) => groupOf[a.index] - groupOf[b.index] || lowEdgeMhz(a) - lowEdgeMhz(b));
    this.receivers.forEach((receiver, position) => {
      const isNew = position === 0 || groupOf[receiver.index] !== groupOf[this.receivers[position - 1].index];
      if (isNew) this.groups.push({ list: receiver.list, from: position, to: position });
      this.groups.at(-1)!.to++;
      this.reachMhz.push(Math.max(isNew ? -Infinity : this.reachMhz[position - 1], highEdgeMhz(receiver)));
    });
  }

  runsFor(transmitter: Member): [first: number, count: number][] {
    return this.groups.filter(({ list }) => !this.spec.hasTwoLists || list !== transmitter.list).flatMap(({ from, to }): [number, number][] => {
      const first = firstWhere(from, to, (index) => this.reachMhz[index] > lowEdgeMhz(transmitter) + TOUCHING_MHZ / 2);
      const end = firstWhere(first, to, (index) => lowEdgeMhz(this.receivers[index]) >= highEdgeMhz(transmitter) - TOUCHING_MHZ / 2);
      return end > first ? [[first, end - first]] : [];
    });
  }

  /** Each task's first transmitter and the pairs before it, with one more entry for the end. */
  taskStarts(taskPairs: number): { transmitter: number; pairsBefore: number }[] {
    const starts = [{ transmitter: 0, pairsBefore: 0 }];
    let [pairs, cost] = [0, 0];
    this.transmitters.forEach((transmitter, index) => {
      const count = this.runsFor(transmitter).reduce((sum, [, length]) => sum + length, 0);
      pairs += count;
      cost += count + TRANSMITTER_COST;
      if (cost < taskPairs && index + 1 < this.transmitters.length) return;
      starts.push({ transmitter: index + 1, pairsBefore: pairs });
      cost = 0;
    });
    return starts;
  }
}

export function pairColumns(spec: SweepSpec): RowColumn[] {
  const texts = spec.stations.map((station) => station.id);
  const float = (name: string): RowColumn => ({ name, type: "float", decimals: 4 });
  return [
    { name: "tx_id", type: "text", texts }, { name: "rx_id", type: "text", texts }, float("distance_km"), { name: "line_of_sight", type: "boolean" },
    ...["tx_attenuation_db", "rx_attenuation_db", "interference_dbw", "degradation_db"].map(float),
  ];
}
