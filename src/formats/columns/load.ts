// columns/ turns a file's records into typed columns, in a scratch Parquet file that DuckDB reads
// in place. A format supplies a scanner for blocks of the file (blocks.ts), and calls
// `loadColumns`.
//
// schedule.ts decides which block is scanned next, and threads.ts runs the scans. encoder.ts
// converts a block's cells in WebAssembly (wasm.ts), as conversion.ts describes. pages.ts,
// parquet-file.ts and thrift.ts write the Parquet.
import fs from 'node:fs';
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { chooseReadings, type ColumnEvidence } from '../inference/inference';
import { gatherEvidence, finishColumns, staysText, type TextSample } from '../inference/evidence';
import type { BlockScanner, ScannerSetup } from './blocks';
import { DECLARED, type Conversion } from './conversion';
import { writeTable } from './parquet-file';
import { Schedule, type Observation } from './schedule';
import type { ScannerThreads } from './threads';
import { warnOfMergedCodes } from './merged-codes';
import { compiledModule } from './wasm';

/** What a format supplies to `loadColumns`. */
export interface BlockFormat<Settings, Notes> {
  readonly settings: Settings;
  /** Where the records lie in the file, and how much of it a thread takes at a time. */
  readonly span: { start: number; end: number; blockBytes: number };
  readonly sample: TextSample;
  scanner(setup: ScannerSetup<Settings>): BlockScanner<Notes>;
  /** Called for each block in order. It may throw the block's faults. */
  confirm(notes: Notes): void;
  /**
   * Called after `confirm`. Returns a new sample if the block showed more columns, or other hints.
   */
  revise?(notes: Notes): TextSample | undefined;
  /**
   * Called last. Returns the texts in rows that the format warns may not be data, such as
   * footnotes.
   */
  nonDataTexts?(): ReadonlySet<string | null>;
}

/** Scan a file into typed columns. Each gets the narrowest type that fits all its values. */
export function loadColumns<Settings, Notes>(
  content: Content,
  format: BlockFormat<Settings, Notes>,
  threads: ScannerThreads,
  log: Log
): Promise<DataFrame> {
  const { settings, span } = format;
  let { sample } = format;
  let types = new ColumnTypes(sample);
  return writeTable(content.name, async output => {
    const descriptor = fs.openSync(content.path(), 'r');
    let isIdle = false;
    try {
      const setup = {
        settings,
        wasmModule: compiledModule(),
        descriptor,
        size: span.end,
        output,
        missingWords: sample.options.missing ?? []
      };
      const schedule = new Schedule<Notes>(span, {
        conversions: observations => types.conversions(observations),
        confirm(notes) {
          format.confirm(notes);
          const revised = format.revise?.(notes);
          if (revised) types = new ColumnTypes((sample = revised));
          return revised !== undefined;
        }
      });
      await threads.run(setup, format.scanner(setup), schedule);
      isIdle = true;
      if (sample.columns.length === 0) throw new LiquerError('The data has no columns');
      const evidence = types.evidenceWith(schedule.observations);
      const readings = chooseReadings(evidence, sample);
      const columns = finishColumns(sample, evidence, readings, log, format.nonDataTexts?.());
      const floats = readings.flatMap(({ spelling }, index) =>
        spelling?.rules.kind === 'float' ? { ...sample.columns[index], index } : []
      );
      await warnOfMergedCodes(
        content.name,
        floats,
        schedule.results,
        output => format.scanner({ ...setup, output }),
        log
      );
      return { columns, groups: schedule.groups };
    } finally {
      await threads.stop(isIdle);
      fs.closeSync(descriptor);
    }
  });
}

/** The columns' types, from the sample and from what scanning has found. */
class ColumnTypes {
  private readonly sampled: ColumnEvidence[];
  /**
   * Unchanged evidence stays the same object, since `chooseReadings` caches its work by identity.
   */
  private readonly latest: { key: string; evidence: ColumnEvidence }[] = [];

  constructor(private readonly sample: TextSample) {
    this.sampled = gatherEvidence(sample);
  }

  evidenceWith(observations: readonly Observation[]): ColumnEvidence[] {
    const byColumn = this.sampled.map((): Observation[] => []);
    observations.forEach(observation => byColumn[observation.column].push(observation));
    return this.sampled.map((sampled, index) => {
      const values = [
        ...new Set(byColumn[index].flatMap(observation => observation.values))
      ].filter(value => !sampled.values.has(value));
      const ruledOut = [
        ...new Set(byColumn[index].flatMap(observation => observation.ruledOut ?? []))
      ];
      if (values.length + ruledOut.length === 0) return sampled;
      const key = JSON.stringify([values, ruledOut]);
      if (this.latest[index]?.key !== key) {
        const candidates = sampled.candidates.filter(
          spelling => !ruledOut.includes(spelling.pattern)
        );
        this.latest[index] = {
          key,
          evidence: { ...sampled, values: new Set([...sampled.values, ...values]), candidates }
        };
      }
      return this.latest[index].evidence;
    });
  }

  conversions(observations: readonly Observation[]): Conversion[] {
    const { sample } = this;
    return chooseReadings(this.evidenceWith(observations), sample).map(
      ({ spelling, requiredPatterns = [] }, index) => {
        const hint = sample.columns[index];
        const isKept = staysText(sample, hint);
        const { rules, pattern } = spelling ?? ((!isKept && DECLARED[hint.declared ?? '']) || {});
        return {
          rules,
          pattern,
          requiredPatterns: requiredPatterns.filter(required => required !== pattern),
          normalizesText: sample.normalizesText && !spelling && !isKept && !hint.declared,
          key: hint.key
        };
      }
    );
  }
}
