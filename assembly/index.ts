// The inner loops of the readers, in AssemblyScript, because JavaScript has no SIMD.
export { setAlignment } from './aligned';
export * from './arrow';
export * from './bzip2';
export { setWordMissing, hasLooseMark, joinTexts, nextLooseMark } from './cells';
export * from './checksums';
export { decodeCodePage } from './code-page';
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
