/**
 * What an error or a warning is about, and what would settle it. Code that acts on one (a button, a
 * retry, a merge) reads this and never the message, so a message can be reworded freely.
 *
 * @example
 * log.warn(`${file}, line 7: 3 fields where the header has 4.`, {
 *   code: 'short-row',
 *   file,
 *   line: 7,
 *   options: ['bad=skip']
 * });
 */
export interface Finding {
  /** The kind of finding, in kebab case. */
  readonly code: string;
  /**
   * The file concerned. The message then starts with this name and does not repeat it, so that the
   * same words can be given for a renamed file, or once for many files.
   */
  readonly file?: string;
  /** The line of that file, or the row of a sheet, counted from 1. */
  readonly line?: number;
  /**
   * The one column concerned. A warning that names one ends when that column is converted, or dropped
   * unused. So leave this out if the doubt bears on other columns too.
   */
  readonly column?: string;
  /** Reading options, any one of which may settle it: `name=value`, or several as in `header=5 footer=2`. */
  readonly options?: readonly string[];
  /** Steps in the plain form, any one of which may settle it, as in `to_number price`. */
  readonly steps?: readonly string[];
}
