// A result records the version of each thing that it was made from: a file, a command, a variable.
// The cached result is current for as long as all of those versions are unchanged.
import { currentScope } from '../../runtime/scope';

/** Something that a result was made from, and its version at the time. */
export interface Dependency {
  readonly kind: string;
  readonly id: string;
  readonly version: string;
}

interface DependencyKind {
  /** Text that changes whenever the thing does. */
  version(id: string): string | Promise<string>;
  /** Asking is slow, so one evaluation asks once. */
  readonly remote?: boolean;
}

/**
 * The lists as one, without repeats. Two versions of one thing both stay, which makes a result
 * stale.
 */
export function mergeDependencies(lists: readonly (readonly Dependency[])[]): Dependency[] {
  const merged: Dependency[] = [];
  const byId = new Map<string, Dependency[]>();
  for (const list of new Set(lists)) {
    for (const item of list) {
      const alike = byId.get(item.id) ?? [];
      if (alike.some(({ kind, version }) => kind === item.kind && version === item.version))
        continue;
      byId.set(item.id, [...alike, item]);
      merged.push(item);
    }
  }
  return merged;
}

/** Knows how to ask each kind of input for its present version. */
export class Dependencies {
  private readonly kinds = new Map<string, DependencyKind>();

  define(name: string, kind: DependencyKind): void {
    this.kinds.set(name, kind);
  }

  /** A dependency on the thing's present version. */
  async observe(kind: string, id: string): Promise<Dependency> {
    const source = this.kinds.get(kind);
    if (!source) throw new Error(`No dependency kind "${kind}"`);
    if (!source.remote) {
      const version = source.version(id);
      return { kind, id, version: typeof version === 'string' ? version : await version };
    }
    const asked = currentScope().versions;
    const key = `${kind}\0${id}`;
    const version = asked?.get(key) ?? Promise.resolve(source.version(id));
    asked?.set(key, version);
    return { kind, id, version: await version };
  }

  async areCurrent(dependencies: readonly Dependency[]): Promise<boolean> {
    try {
      for (const { kind, id, version } of dependencies) {
        if ((await this.observe(kind, id)).version !== version) return false;
      }
      return true;
    } catch {
      // The query runs again, and reports the fault at the action that meets it.
      currentScope().signal?.throwIfAborted();
      return false;
    }
  }
}
