// Plans are written for a DuckDB session in UTC, but a user's SQL may run in a column's time zone.
// This tells which plans would give other rows there, and so must be run beforehand.
import type { Expression } from './expression';
import { TIME_FUNCTIONS } from './functions/times';
import type { Plan } from './plan';
import { expressionsOf, inputsOf, partsOf } from './walk';

/** Time functions that ignore the session's zone. Any other, including a new one, counts as using it. */
const ZONE_FREE: ReadonlySet<string> = new Set<keyof typeof TIME_FUNCTIONS>([
  'epoch_ms',
  'epoch_us',
  'epoch_ns',
  'from_epoch_ms',
  'to_microseconds',
  'timezone'
]);

/** These write a zoned timestamp out as text, with the session's offset. */
const WRITES_TEXT: ReadonlySet<string> = new Set(['to_json', 'concat']);

// Not anchored, so that lists and structures of these types match too.
const TIME_TYPE = /\b(DATE|TIME)/;
const TEXT_TYPE = /\b(VARCHAR|JSON)\b/;

/**
 * Whether the session's time zone may change a plan's rows. A plan does not record the types of its
 * columns, so any operand is taken to be a zoned timestamp: the answer errs towards true.
 */
export function dependsOnZone(plan: Plan, seen = new Set<Plan>()): boolean {
  if (seen.has(plan)) return false;
  seen.add(plan);
  return (
    expressionsOf(plan).some(expression => partsOf(expression).some(usesZone)) ||
    inputsOf(plan).some(input => dependsOnZone(input, seen))
  );
}

/** Looks at one node, and not at its operands. */
function usesZone(node: Expression): boolean {
  switch (node.kind) {
    case 'literal':
      // A date or time without an offset is put in the session's zone to compare it with a zoned one.
      return node.text !== null && TIME_TYPE.test(node.sql);
    case 'cast':
      return TIME_TYPE.test(node.sql) || TEXT_TYPE.test(node.sql);
    case 'aggregate':
      return node.template !== undefined;
    case 'call':
      if (node.template) return true;
      return node.name in TIME_FUNCTIONS ? !ZONE_FREE.has(node.name) : WRITES_TEXT.has(node.name);
    default:
      return false;
  }
}
