import { createHash, randomUUID } from 'node:crypto';
import { types } from 'node:util';
import v8 from 'node:v8';
import { isPlainObject } from '../../base/json';
import { Chart } from '../../chart/chart';
import { DataFrame } from '../../dataframe/dataframe';
import type { CommandFunction } from '../../engine/commands/command';
import type { HostVariables } from '../../engine/engine';
import { Html } from '../../base/html';

/** Access to a variable in its cell's own scope. `get` throws until the declaration has run. */
export interface Binding {
  get(): unknown;
  set(value: unknown): void;
  /** A `var` never throws: it starts with its earlier value. */
  readonly isVar?: boolean;
}

const MAX_NESTING = 100;

/** The notebook's variables, and versions that tell the cache whether they are unchanged. */
export class Variables implements HostVariables {
  /** Cells reach earlier cells' variables as properties of this. */
  readonly values: Record<string, unknown> = Object.create(null);
  private readonly identities = new Map<string, { value: unknown; version: string }>();

  assign(name: string, value: unknown): void {
    Object.defineProperty(this.values, name, {
      value,
      writable: true,
      enumerable: true,
      configurable: true
    });
  }

  /**
   * Makes each of a cell's variables visible once it is initialised. Call the returned function when
   * the cell ends. It gives the names that the cell never reached, which keep their earlier values.
   */
  bind(bindings: Record<string, Binding>): (hasFailed: boolean) => string[] {
    const settlers = Object.entries(bindings).map(([name, binding]) => {
      const earlier = Object.getOwnPropertyDescriptor(this.values, name);
      const first = binding.isVar ? binding.get() : undefined;
      const define = (get: () => unknown): void =>
        void Object.defineProperty(this.values, name, {
          get,
          set: binding.set,
          enumerable: true,
          configurable: true
        });
      define(() =>
        isInitialised(binding) ? binding.get() : earlier?.get ? earlier.get() : earlier?.value);
      return (hasFailed: boolean): string[] => {
        const isUntouched = hasFailed && binding.isVar && Object.is(binding.get(), first);
        if (isInitialised(binding) && !isUntouched) {
          define(binding.get);
          return [];
        }
        if (earlier) Object.defineProperty(this.values, name, earlier);
        else delete this.values[name];
        return [name];
      };
    });
    return hasFailed => settlers.flatMap(settle => settle(hasFailed));
  }

  names(): string[] {
    return Object.keys(this.values);
  }

  get(name: string): unknown {
    return this.values[name];
  }

  /**
   * A text that changes when the variable does. A change in place cannot be observed, so plain data
   * is hashed, and any other mutable object gets a new version each time.
   */
  version(name: string): string {
    if (!(name in this.values)) return 'absent';
    const value = this.values[name];
    const isImmutable =
      Object(value) !== value || [DataFrame, Chart, Html].some(type => value instanceof type);
    return isImmutable ? this.identityOf(name) : (hashOf(value) ?? randomUUID());
  }

  /**
   * The versions of all variables that a function's text mentions, also through other functions.
   */
  versionOfClosure(fn: CommandFunction, visited = new Set<string>()): string {
    const words = new Set(Function.prototype.toString.call(fn).match(/[\p{L}_$][\p{L}\p{N}_$]*/gu));
    const mentioned = [...words].filter(word => word in this.values && !visited.has(word));
    mentioned.forEach(word => visited.add(word));
    const versions = mentioned.map(name => {
      const value = this.values[name];
      return typeof value === 'function'
        ? this.identityOf(name) + this.versionOfClosure(value as CommandFunction, visited)
        : (hashOf(value) ?? this.identityOf(name));
    });
    return versions.join();
  }

  /** A random version that lasts while the variable holds the same value. */
  private identityOf(name: string): string {
    const value = this.values[name];
    if (!this.identities.has(name) || !Object.is(this.identities.get(name)!.value, value))
      this.identities.set(name, { value, version: randomUUID() });
    return this.identities.get(name)!.version;
  }
}

/** Whether serializing shows all that there is to a value. An instance of a class may hide some. */
function isData(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  if (value === null) return true;
  if (depth > MAX_NESTING) return false;
  const isItem = (item: unknown): boolean => isData(item, depth + 1);
  if (Array.isArray(value)) return value.every(isItem);
  if (isPlainObject(value)) return Object.values(value).every(isItem);
  if (types.isMap(value) || types.isSet(value)) return [...value].every(isItem);
  return types.isDate(value) || types.isTypedArray(value);
}

function hashOf(value: unknown): string | undefined {
  try {
    return isData(value) ? createHash('sha1').update(v8.serialize(value)).digest('hex') : undefined;
  } catch {
    // A proxy, or a getter that throws.
    return undefined;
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
