import { randomUUID } from 'node:crypto';
import { Chart } from '../../chart/chart';
import { DataFrame } from '../../dataframe/dataframe';
import type { CommandFunction } from '../../engine/commands/command';
import type { HostVariables } from '../../engine/engine';
import { Html } from '../../base/html';

/** A variable where its cell declared it. `get` throws until the declaration has run. */
export interface Binding {
  get(): unknown;
  set(value: unknown): void;
}

/** The notebook's variables, and versions that tell the cache when they may have changed. */
export class Variables implements HostVariables {
  /** Cells reach earlier cells' variables as properties of this. */
  readonly values: Record<string, unknown> = Object.create(null);
  /** Nothing says when an object is changed in place, so every run of user code may have done it. */
  private epoch = randomUUID();
  private readonly seen = new Map<string, { value: unknown; version: string }>();

  codeHasRun(): void {
    this.epoch = randomUUID();
  }

  assign(name: string, value: unknown): void {
    Object.defineProperty(this.values, name, {
      value,
      writable: true,
      enumerable: true,
      configurable: true
    });
  }

  /**
   * Make a cell's variables visible as each is initialised. Call the result when the cell ends:
   * one that it never reached keeps its earlier value.
   */
  bind(bindings: Record<string, Binding>): () => void {
    const settlers = Object.entries(bindings).map(([name, binding]) => {
      const earlier = Object.getOwnPropertyDescriptor(this.values, name);
      const define = (get: () => unknown): void =>
        void Object.defineProperty(this.values, name, {
          get,
          set: binding.set,
          enumerable: true,
          configurable: true
        });
      define(() =>
        isInitialised(binding) ? binding.get() : earlier?.get ? earlier.get() : earlier?.value);
      return () => {
        if (isInitialised(binding)) define(binding.get);
        else if (earlier) Object.defineProperty(this.values, name, earlier);
        else delete this.values[name];
      };
    });
    return () => settlers.forEach(settle => settle());
  }

  names(): string[] {
    return Object.keys(this.values);
  }

  get(name: string): unknown {
    return this.values[name];
  }

  version(name: string, visited = new Set<string>()): string {
    if (!(name in this.values)) return 'absent';
    const value = this.values[name];
    const isImmutable =
      typeof value !== 'object' ||
      value === null ||
      [DataFrame, Chart, Html].some(type => value instanceof type);
    if (!isImmutable) return this.epoch;
    if (!this.seen.has(name) || !Object.is(this.seen.get(name)!.value, value))
      this.seen.set(name, { value, version: randomUUID() });
    const closure =
      typeof value === 'function' ? this.versionOfClosure(value as CommandFunction, visited) : '';
    return this.seen.get(name)!.version + closure;
  }

  versionOfClosure(fn: CommandFunction, visited = new Set<string>()): string {
    const words = new Set(Function.prototype.toString.call(fn).match(/[\p{L}_$][\p{L}\p{N}_$]*/gu));
    const mentioned = [...words].filter(word => word in this.values && !visited.has(word));
    mentioned.forEach(word => visited.add(word));
    return mentioned.map(word => this.version(word, visited)).join();
  }
}

function isInitialised(binding: Binding): boolean {
  try {
    binding.get();
    return true;
  } catch {
    return false;
  }
}
