// Runs, subruns and intervals of them, and their spelling `RUN:SUBRUN-RUN:SUBRUN`.
import { LiquerError } from '../base/errors';

/** An interval of validity. Both ends are in it, and each is a `pointOf` a run and subrun. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

/** The highest run, and also the highest subrun. */
const MAX_RUN = 999_999;
export const ALL: Interval = { start: 0, end: MAX_RUN * (MAX_RUN + 1) + MAX_RUN };

/** A run and a subrun as one number, so that points compare as numbers do. */
export function pointOf(run: number, subrun: number): number {
  if (![run, subrun].every(number => Number.isInteger(number) && number >= 0 && number <= MAX_RUN))
    throw new LiquerError(
      `A run and a subrun are whole numbers from 0 to ${MAX_RUN}, not ${run}:${subrun}`
    );
  return run * (MAX_RUN + 1) + subrun;
}

export const runOf = (point: number): [run: number, subrun: number] => [
  Math.floor(point / (MAX_RUN + 1)),
  point % (MAX_RUN + 1)
];
export const pointText = (point: number): string => runOf(point).join(':');
export const intervalText = ({ start, end }: Interval): string =>
  `${pointText(start)}-${pointText(end)}`;

export function parseInterval(given: string): Interval {
  const text = given.trim().toUpperCase();
  if (['', 'ALL', 'MAX'].includes(text)) return ALL;
  if (text === 'EMPTY') return { start: 0, end: 0 };
  const refuse = (problem: string): never => {
    throw new LiquerError(`"${given}" is not an interval of validity: ${problem}`);
  };
  const side = (part: string, word: string, extreme: number): number => {
    const [run, subrun = extreme, ...extra] = part
      .split(':')
      .map(number => (number === word ? extreme : /^\d+$/.test(number) ? Number(number) : NaN));
    if (extra.length > 0 || Number.isNaN(run + subrun))
      refuse(
        'write RUN[:SUBRUN][-RUN[:SUBRUN]], with MIN only at the start and MAX only at the end'
      );
    return Math.max(run, subrun) > MAX_RUN
      ? refuse(`runs and subruns go up to ${MAX_RUN}`)
      : pointOf(run, subrun);
  };
  const [first, last = first, ...extra] = text.split('-');
  if (extra.length > 0) refuse('it has more than one dash');
  const interval = { start: side(first, 'MIN', 0), end: side(last, 'MAX', MAX_RUN) };
  return interval.start > interval.end ? refuse('it ends before it starts') : interval;
}

/** `RUN` or `RUN:SUBRUN`. The subrun may be given `apart` instead. */
export function parsePoint(text: string, apart = ''): number {
  const refuse = (message: string): never => {
    throw new LiquerError(message).withFinding({ code: 'bad-argument' });
  };
  const [, run, subrun = apart] = /^\+?(\d+)(?::(\d+))?$/.exec(text.trim()) ?? [];
  if (run === undefined) refuse(`"${text}" is not a run, such as 1000 or 1000:10`);
  if (!/^(\+?\d+)?$/.test(apart.trim())) refuse(`A subrun is a whole number, not "${apart}"`);
  if (apart !== '' && Number(apart) !== Number(subrun))
    refuse(`The run ${text} has its subrun already, so leave out the ${apart} after it`);
  return pointOf(Number(run), Number(subrun));
}
