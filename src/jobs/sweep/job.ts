import { rounded } from "../../common/words.js";
import { degradationDb } from "../../models/hcm/interference.js";
import type { LongJob } from "../long/job.js";
import { Pairing, pairColumns } from "./layout.js";
import type { SweepSpec } from "./spec.js";
import { LISTED_PAIRS, worstOf, type SweepCounts, type SweepPart } from "./tasks.js";

export interface SweepSummary {
  /** Pairs whose channels overlap and that were evaluated, and those of them at or above the threshold. */
  pairs: number;
  kept: number;
  co_sited: number;
  same_link: number;
  min_degradation_db: number;
  worst_pairs: { tx_id: string; rx_id: string; distance_km: number; interference_dbw: number; degradation_db: number }[];
  /** By the power sum of their kept pairs. */
  most_affected: { rx_id: string; interferers: number; degradation_db: number }[];
}

interface SweepTally extends SweepCounts {
  /** For each station: its kept pairs as a receiver, and the sum of their I/N. */
  interferers: number[];
  overNoise: number[];
}

export function sweepJob(spec: SweepSpec): LongJob<SweepTally, SweepPart, SweepSummary> {
  const { stations } = spec;
  const starts = new Pairing(spec).taskStarts(spec.taskPairs);
  return {
    kind: "sweep", spec, columns: pairColumns(spec), taskCount: starts.length - 1,
    workBefore: (task) => starts[task].pairsBefore,
    emptyTally: () => ({ pairs: 0, kept: 0, coSited: 0, sameLink: 0, worst: [], interferers: stations.map(() => 0), overNoise: stations.map(() => 0) }),
    add(tally, part) {
      for (const count of ["pairs", "kept", "coSited", "sameLink"] as const) tally[count] += part[count];
      tally.worst = worstOf([...tally.worst, ...part.worst]);
      const triples = typeof part.receivers !== "string" ? part.receivers : new Float64Array(new Uint8Array(Buffer.from(part.receivers, "base64")).buffer);
      for (let at = 0; at < triples.length; at += 3) {
        tally.interferers[triples[at]] += triples[at + 1];
        tally.overNoise[triples[at]] += triples[at + 2];
      }
    },
    finish({ pairs, kept, coSited, sameLink, worst, interferers, overNoise }) {
      const affected = [...stations.keys()].filter((index) => interferers[index] > 0).sort((a, b) => overNoise[b] - overNoise[a]).slice(0, LISTED_PAIRS);
      const summary = {
        pairs, kept, co_sited: coSited, same_link: sameLink, min_degradation_db: spec.minDegradationDb,
        worst_pairs: worst.map(([tx, rx, distanceKm, , , , interferenceDbw, degradation]) => ({
          tx_id: stations[tx].id, rx_id: stations[rx].id, distance_km: rounded(distanceKm, 4), interference_dbw: rounded(interferenceDbw, 4), degradation_db: rounded(degradation, 4),
        })),
        most_affected: affected.map((index) => ({ rx_id: stations[index].id, interferers: interferers[index], degradation_db: rounded(degradationDb(overNoise[index]), 4) })),
      };
      return Promise.resolve({ summary, files: {} });
    },
  };
}
