import { InputError } from "./errors.js";
import { grouped } from "./words.js";

const MIB = 2 ** 20;

/** Bounds on input, well above real use, so that a wrong or damaged file is refused before it exhausts the machine. */
export const LIMITS = {
  lineBytes: MIB,
  columns: 4096,
  metadataBytes: 64 * MIB,
  /** What one thread may have to hold at once: a dictionary, a page, a run of rows with very long cells. */
  pieceBytes: 512 * MIB,
  /** A larger compressed Arrow batch is expanded on disk, not in memory. */
  expandedBatchBytes: 16 * 1024 * MIB,
  workbookBytes: 256 * MIB,
  sheetCells: 50_000_000,
  scenarioBytes: 4 * MIB,
  yamlAliases: 1000,
  patternFileBytes: 16 * MIB,
  /** Masks, element catalogues and exchange files. */
  documentBytes: 256 * MIB,
  nestingDepth: 64,
  satellites: 200_000,
  simulatedStations: 20_000,
  sweptStations: 1_000_000,
  maskCells: 10_000_000,
  threads: 256,
} as const;

export function checkLimit(what: string, amount: number, limit: keyof typeof LIMITS): void {
  if (amount <= LIMITS[limit]) return;
  const bound = limit.endsWith("Bytes") ? `${grouped(LIMITS[limit] / MIB)} MiB` : grouped(LIMITS[limit]);
  throw new InputError(`${what} is over the limit of ${bound}`);
}
