// assembly/ holds the readers' inner loops, in AssemblyScript, because JavaScript has no SIMD. It
// is built to lib/scanner.wasm, which src/formats/columns/wasm.ts loads. JavaScript allocates the
// memory and passes addresses. A function with several results leaves the others in globals.
//
// A format's scanner (delimited.ts, json.ts, sheet.ts) fills a table of cells (cells.ts).
// convert.ts turns a column of cells into values, and pages.ts encodes those for Parquet. The
// decompressors and checksums stand apart.
//
// TypeScript interfaces repeat these exports by name, so rename both together.
export { setAlignment } from './aligned';
export * from './arrow';
export * from './bzip2';
export { prefetch, setWordMissing, hasCombiningMark, joinTexts, nextCombiningMark } from './cells';
export * from './checksums';
export * from './code-page';
export { convert } from './convert';
export * from './delimited';
export * from './json';
export { beginKeys, jsonKeyCount, nextKey } from './json-keys';
export * from './json-members';
export {
  beginJson,
  enterItems,
  jsonFault,
  jsonFaultAt,
  jsonIsClosed,
  nextItem,
  skipColon,
  skipKey,
  skipSpace,
  skipValue
} from './json-syntax';
export { unpackLz4 } from './lz4';
export * from './lzma';
export { decimalShapes, setMarks } from './numbers';
export * from './pages';
export { setQuoting } from './quotes';
export * from './sheet';
export * from './sheet-cells';
export { setDateSystem } from './sheet-values';
export { setLayouts } from './times';
export { startZstdFrame, unpackZstd } from './zstd';

/** Where the memory that JavaScript hands out starts. */
export const heapStart = __heap_base;
