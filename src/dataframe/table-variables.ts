import { DataFrame } from './dataframe';
import type { Engine } from '../engine/engine';

/** The notebook's variables that can stand as tables. */
export function tableVariables({ host }: Engine): string[] {
  return (host?.names() ?? []).filter(name => {
    const outline = host!.outline?.(name);
    if (outline) return outline.kind !== 'other';
    return host!.get(name) instanceof DataFrame || Array.isArray(host!.get(name));
  });
}
