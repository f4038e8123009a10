/**
 * The one place where DuckDB's messages are matched. Its Node client throws plain errors with no
 * code, so `DatabaseError` turns their words into a finding, and all other code decides by that.
 */
import { LiquerError, messageOf } from '../base/errors';
import { memoryLimit } from './database-settings';

/** Faults that only a row's values can show. Each message is replaced by one in a formula's terms. */
const REWORDED: readonly [code: string, pattern: RegExp, message: string][] = [
  [
    'integer-overflow',
    /^Out of Range Error: Overflow in \w+ of (?:INT128|HUGEINT|DECIMAL\(38\)) (\(.*?\)).*/s,
    'A whole number would have over 38 digits $1. Put float() around a value to go on with floats.'
  ],
  [
    'integer-overflow',
    /^Conversion Error: Could not cast value (\S+) to DECIMAL\(38,0\).*/s,
    'The whole number $1 has over 38 digits. Put float() around a value to go on with floats.'
  ],
  [
    'count-overflow',
    /^Conversion Error: .*?value (-?\d+) .*(?:destination type|to type) INT32.*/s,
    '$1 is too large for a count or a position, which must be under 2147483648'
  ],
  [
    'time-overflow',
    /^(?:Out of Range|Conversion) Error: (?:Interval value .* out of range|Overflow in multiplication of INT32 \(-?\d+ \* (?:3|12)\)|Date out of range|Date and time not in timestamp range).*/s,
    'A date or time would be moved past the years that a table can hold'
  ],
  // A plan raises these two with error(). They have no tag, since `explain` shows a plan's SQL.
  ['sequence-too-long', /^Invalid Input Error: (A sequence may .*)/, '$1'],
  ['unreadable-column', /^Invalid Input Error: (Cannot read column .*)/, '$1']
];

/** DuckDB's own advice names settings that users cannot reach. `where` is empty or names steps. */
const OUT_OF_ROOM: Readonly<Record<string, (where: string) => string>> = {
  'out-of-memory': where =>
    `The memory limit of ${memoryLimit()} was reached${where}. Keep fewer rows or columns before that, ` +
    'or set LIQUER_MEMORY_LIMIT higher and restart.',
  'out-of-disk': where =>
    `The temporary folder filled up with rows that did not fit in memory${where}. Keep fewer rows or ` +
    'columns before that, or set TMPDIR to a larger disk and restart.'
};

/** Faults that keep DuckDB's message. */
const RECOGNIZED: readonly [code: string, pattern: RegExp][] = [
  ['database-locked', /Could not set lock|used by another process/],
  ['conversion-failed', /Could not convert|field (value|format)|Malformed JSON|can't be cast/]
];

/** What `errorTag` writes, with the prefix that DuckDB gives to whatever `error()` raises. */
const TAG = /(?:^Invalid Input Error: )?\[liquer:([a-z-]+)\] /;

/**
 * Start the text of an `error()` in our own SQL with this. The `DatabaseError` then has `code` as
 * its `finding.code`, and the rest of the text as its whole message.
 *
 * @example
 * call('error', literal(`${errorTag('misfit')}A value does not fit its column`));
 */
export function errorTag(code: string): string {
  return `[liquer:${code}] `;
}

/**
 * DuckDB refused a statement. Everything in database.ts throws this; code that calls DuckDB's
 * client itself wraps what it catches, as in `new DatabaseError(error).finding.code`.
 *
 * `finding.code` is one of:
 * - `conversion-failed`: a value could not be cast, or text is not the date, time or JSON it should be
 * - `database-locked`: another process has the database file open
 * - `out-of-memory`, `out-of-disk`: the rows fit neither DuckDB's memory nor its temporary folder
 * - a code of `REWORDED`, or the one given to `errorTag`
 * - `database`: anything else
 */
export class DatabaseError extends LiquerError {
  constructor(cause: unknown) {
    // DuckDB appends the line of SQL at fault, which the user did not write in that form.
    const { code, message } =
      lackOfRoom(cause) ?? classify(messageOf(cause).replace(/\n+LINE \d+:[^]*/, ''));
    super(message, { cause });
    this.finding = { code };
  }

  /** For a statement that we stopped, where DuckDB would have gone on past its limit. */
  static outOfMemory(): DatabaseError {
    return new DatabaseError('Out of Memory Error: the process could not allocate more');
  }

  get isOutOfRoom(): boolean {
    return this.finding.code in OUT_OF_ROOM;
  }

  /** A lack of room, with the steps at fault in its message. */
  inSteps(steps: string): LiquerError {
    const message = OUT_OF_ROOM[this.finding.code](` in ${steps}`);
    return new LiquerError(message, { cause: this }).withFinding(this.finding);
  }

  /** The system's reason why `file` could not be written, such as "No space left on device". */
  writeFailure(file: string): string | undefined {
    return this.message.split(`${file}": `)[1];
  }

  /** The time that could not be converted, if it has nanoseconds: those hold only 1678 to 2261. */
  get nanosecondTime(): string | undefined {
    return /\d{4}-\d\d-\d\d \S+\.\d{7,9}/.exec(this.message)?.[0];
  }
}

function lackOfRoom(error: unknown): { code: string; message: string } | undefined {
  // An error in a user's SQL wraps DuckDB's.
  const text = messageOf((error as Error | undefined)?.cause ?? error);
  if (
    !/^(TransactionContext Error: Failed to commit: |Out of Memory Error: )(?=.*(alloc|pin|offload))/i.test(
      text
    )
  )
    return undefined;
  const code = /max_temp_directory_size/.test(text) ? 'out-of-disk' : 'out-of-memory';
  return { code, message: OUT_OF_ROOM[code]('') };
}

function classify(message: string): { code: string; message: string } {
  const tag = TAG.exec(message);
  if (tag) return { code: tag[1], message: message.replace(TAG, '') };
  for (const [code, pattern, reworded] of REWORDED)
    if (pattern.test(message)) return { code, message: message.replace(pattern, reworded) };
  const code = RECOGNIZED.find(([, pattern]) => pattern.test(message))?.[0] ?? 'database';
  return { code, message };
}

/** A message of DuckDB's without the kind of error that starts it, such as "Binder Error: ". */
export function withoutErrorKind(message: string): string {
  return message.replace(/^[\w ]+ Error: /, '');
}

/** Whether DuckDB refused a call for the number or the types of its operands. */
export function isSignatureMismatch(message: string): boolean {
  return /No function matches|Could not choose a best candidate|does not support the supplied/.test(
    message
  );
}

/** Whether an `error_message` of `json_serialize_sql` says that a PIVOT does not list its values. */
export function isPivotWithoutValues(message: string | undefined): boolean {
  return /^PIVOT statements with pivot elements extracted/.test(message ?? '');
}
