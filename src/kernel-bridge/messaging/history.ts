import type { MessageContent } from './wire';

const MAX_ENTRIES = 1000;
/** Nothing is kept from one run of the kernel to the next. */
const SESSION = 1;

interface Entry {
  readonly count: number;
  readonly code: string;
  output?: string;
}

/** The cells that have run, for `history_request`. */
export class History {
  private readonly entries: Entry[] = [];

  add(count: number, code: string): Entry {
    if (this.entries.push({ count, code }) > MAX_ENTRIES) this.entries.shift();
    return this.entries.at(-1)!;
  }

  find(request: MessageContent): unknown[] {
    return this.select(request).map(({ count, code, output = null }) => [
      SESSION,
      count,
      request.output ? [code, output] : code
    ]);
  }

  private select(request: MessageContent): Entry[] {
    const { hist_access_type: access, session, start, stop, n, pattern, unique } = request;
    if (access === 'range') {
      // 0 is this session, and a negative number counts back from it.
      if (session && session !== SESSION) return [];
      return this.entries.filter(({ count }) => count >= (start ?? 0) && (!stop || count < stop));
    }
    let found = this.entries;
    if (access === 'search') {
      const matcher = matcherOf(String(pattern ?? '*'));
      found = found.filter(({ code }) => matcher.test(code));
      const latest = new Map(found.map(entry => [entry.code, entry]));
      if (unique) found = found.filter(entry => latest.get(entry.code) === entry);
    }
    return found.slice(Math.max(0, found.length - (n ?? MAX_ENTRIES)));
  }
}

/** `*` stands for any text, and `?` for one character. */
function matcherOf(glob: string): RegExp {
  const source = glob
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  return new RegExp(`^${source}$`, 'su');
}
