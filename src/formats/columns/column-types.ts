import { gatherEvidence, staysText, type TextSample } from '../inference/evidence';
import { chooseReadings, type ColumnEvidence } from '../inference/inference';
import { DECLARED, type Conversion } from './conversion';
import type { Observation } from './schedule';

/** The columns' types, from the sample and from what scanning has found. */
export class ColumnTypes {
  private readonly sampled: ColumnEvidence[];
  /**
   * Unchanged evidence stays the same object, since `chooseReadings` caches its work by identity.
   */
  private readonly latest: { key: string; evidence: ColumnEvidence }[] = [];

  constructor(readonly sample: TextSample) {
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
