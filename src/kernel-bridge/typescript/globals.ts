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
  'Float64'
].map(
  kind => `interface ${kind}Array {
    toSorted(compare?: (a: number, b: number) => number): ${kind}Array;
    toReversed(): ${kind}Array;
    with(index: number, value: number): ${kind}Array;
  }`
);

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

/** Declarations that every cell sees: `lq`, and what Node has but TypeScript 5.0 does not know. */
export const GLOBALS = `
export * from 'jupyterlab-liquer';
export as namespace lq;

declare global {
  const __lq: Record<'value' | 'show' | 'result', (lines: unknown[][]) => Promise<any>> & { sql(parts: unknown[]): Promise<lq.DataFrame> };
  interface Array<T> {${ARRAY_METHODS} }
  interface ReadonlyArray<T> {${ARRAY_METHODS} }
  interface String { isWellFormed(): boolean; toWellFormed(): string }
  ${TYPED_ARRAYS.join('\n')}
  ${WHERE_PRESENT.flatMap(([owner, method, declaration]) => (method in owner ? [declaration] : [])).join('\n')}
}
`;
