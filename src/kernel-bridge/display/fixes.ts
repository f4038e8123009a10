import type { State } from '../../engine/state/state';
import type { Fix } from '../../protocol/outputs';
import { parse } from '../../query/parser';
import { stepsOf } from '../../query/steps';

/** The options that readers offered with these warnings, each with the file that it is for. */
export function fixesOf({ record }: State, warnings: readonly string[]): Fix[] {
  const fixes = new Map<string, Fix>();
  for (const { message, origin, options = [] } of [...record.log, ...record.childLog]) {
    const warning = warnings.indexOf(message);
    const path = warning >= 0 && options.length > 0 ? pathReadBy(origin) : undefined;
    if (path === undefined) continue;
    for (const option of options) {
      const fix = { warning, path, option };
      fixes.set(JSON.stringify(fix), fix);
    }
  }
  return [...fixes.values()];
}

function pathReadBy(query: string): string | undefined {
  const last = stepsOf(parse(query)).at(-1);
  const first = last?.kind === 'action' ? last.action.arguments[0] : undefined;
  return first?.kind === 'text' ? first.text : undefined;
}
