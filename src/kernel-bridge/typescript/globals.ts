// The type declarations that every cell is checked against, as text.
import fs from 'node:fs';
import path from 'node:path';

const ARRAY_METHODS = `
  toSorted(compare?: (a: T, b: T) => number): T[];
  toReversed(): T[];
  toSpliced(start: number, deleteCount?: number, ...items: T[]): T[];
  with(index: number, value: T): T[];`;

const TYPED_ARRAYS = [
  'Int8',
  'Uint8',
  'Uint8Clamped',
  'Int16',
  'Uint16',
  'Int32',
  'Uint32',
  'Float32',
  'Float64',
  'BigInt64',
  'BigUint64'
].map(kind => {
  const item = kind.startsWith('Big') ? 'bigint' : 'number';
  return `interface ${kind}Array {
    toSorted(compare?: (a: ${item}, b: ${item}) => number): ${kind}Array;
    toReversed(): ${kind}Array;
    with(index: number, value: ${item}): ${kind}Array;
  }`;
});

/** Methods that newer Node has. Each is declared only where the running version does. */
const WHERE_PRESENT: [owner: object, method: string, declaration: string][] = [
  [
    Object,
    'groupBy',
    'interface ObjectConstructor { groupBy<K extends PropertyKey, T>(items: Iterable<T>, key: (item: T, index: number) => K): Partial<Record<K, T[]>> }'
  ],
  [
    Map,
    'groupBy',
    'interface MapConstructor { groupBy<K, T>(items: Iterable<T>, key: (item: T, index: number) => K): Map<K, T[]> }'
  ],
  [
    Array,
    'fromAsync',
    'interface ArrayConstructor { fromAsync<T>(items: AsyncIterable<T> | Iterable<T | PromiseLike<T>>): Promise<T[]> }'
  ],
  [
    Promise,
    'withResolvers',
    'interface PromiseConstructor { withResolvers<T>(): { promise: Promise<T>; resolve(value: T): void; reject(reason?: unknown): void } }'
  ],
  [
    Set.prototype,
    'union',
    `interface Set<T> {
      union<U>(other: Set<U>): Set<T | U>; intersection<U>(other: Set<U>): Set<T & U>;
      difference(other: Set<unknown>): Set<T>; symmetricDifference<U>(other: Set<U>): Set<T | U>;
      isSubsetOf(other: Set<unknown>): boolean; isSupersetOf(other: Set<unknown>): boolean; isDisjointFrom(other: Set<unknown>): boolean;
    }`
  ]
];

const NOTEBOOK = `
  /** One output, which can be changed later, from any cell. */
  interface DisplayHandle { readonly id: string; update(value: unknown, options?: { raw?: boolean }): void; clear(): void }
  /** Show a value as the end of a cell would. With \`raw\`, it is a MIME bundle. */
  const display: {
    (value: unknown, options?: { raw?: boolean; display_id?: string; update?: boolean }): DisplayHandle;
    /** Empty the cell's output; with \`wait\`, only when the next output comes. */
    clear(options?: { wait?: boolean }): void;
    json(value: unknown): DisplayHandle;
  } & Record<'html' | 'markdown' | 'latex' | 'svg' | 'text', (text: string) => DisplayHandle>
    & Record<'png' | 'jpeg' | 'gif', (bytes: Uint8Array | string) => DisplayHandle>;
  /** Ask for a line of text, and wait for it. An empty answer gives the default. */
  function prompt(message?: string, options?: string | { default?: string; password?: boolean }): string;
  /** Ask for a yes or a no. */
  function confirm(message?: string): boolean;`;

/** TypeScript has this only among the types of browsers. */
function webAssembly(libraries: string): string {
  const text = fs.readFileSync(path.join(libraries, 'lib.webworker.d.ts'), 'utf8');
  return /^declare (namespace WebAssembly \{[^]*?^\})/m.exec(text)![1];
}

/**
 * Declarations that every cell sees: ours, and what Node has but TypeScript 5.0 does not know.
 * @param libraries The folder of TypeScript's own declarations.
 */
export const globalDeclarations = (libraries: string): string => `
export * from 'jupyterlab-liquer';
export as namespace lq;

declare global {
  const __lq: Record<'value' | 'show' | 'result', (lines: unknown[][]) => Promise<any>> & {
    sql(parts: unknown[]): Promise<lq.DataFrame>;
    shell(parts: unknown[]): Promise<void>;
    startTimer(): void;
    stopTimer(): void;
  };
  ${NOTEBOOK}
  var crypto: import('node:crypto').webcrypto.Crypto;
  type BufferSource = ArrayBufferView | ArrayBuffer;
  ${webAssembly(libraries)}
  interface ImportMeta { url: string; dirname: string; filename: string; resolve(id: string): string }
  interface ImportCallOptions { with?: Record<string, string> }
  interface ArrayBufferConstructor { new (length: number, options: { maxByteLength?: number }): ArrayBuffer }
  namespace Intl {
    interface NumberFormatOptions { roundingMode?: string; roundingPriority?: string; roundingIncrement?: number; trailingZeroDisplay?: string }
  }
  interface Array<T> {${ARRAY_METHODS} }
  interface ReadonlyArray<T> {${ARRAY_METHODS} }
  interface String { isWellFormed(): boolean; toWellFormed(): string }
  ${TYPED_ARRAYS.join('\n')}
  ${WHERE_PRESENT.flatMap(([owner, method, declaration]) => (method in owner ? [declaration] : [])).join('\n')}
}
`;
