/**
 * The extensions of the files that the kernel reads as tables. The file browser's menu needs them
 * before any kernel runs, so the build writes this module from the registry of formats.
 */
export declare const TABLE_EXTENSIONS: readonly string[];
