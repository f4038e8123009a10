import { at, literal } from '../plan/expression';
import type { Plan } from '../plan/plan';

/** An unpivot as one branch of a union for each of its columns. Each branch reads the input again. */
export function asConcat({ input, labels, width }: Plan & { kind: 'unpivot' }): Plan {
  const kept = Array.from({ length: width - 2 }, (_, index) => at(index));
  const inputs = labels.map((label, index): Plan => {
    const values = [...kept, literal(label), at(kept.length + index)];
    return { kind: 'project', input, values, width };
  });
  return { kind: 'concat', inputs, width };
}
