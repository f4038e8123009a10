// Parses the URL form: "/" separates actions, "-" separates arguments, and an element that starts
// with "-" is a header, which begins a new segment.
import { QuerySyntaxError } from '../base/errors';
import type { Span } from '../base/position';
import { isFilename, linkEnd, splitSpan } from './url-scanner';
import { decodeSpan } from './token';
import { Query, readsAsKey } from './tree';
import type { Action, ActionSegment, Argument, Header, KeySegment, Segment } from './tree';

export const MAX_LINK_DEPTH = 32;

/**
 * A header and the slash-separated elements after it, before they are read as a key or as actions.
 */
interface Group {
  header?: Span;
  elements: Span[];
}

export class UrlParser {
  constructor(private readonly text: string) {}

  fail(expected: string, at: number): never {
    throw new QuerySyntaxError(`Expected ${expected}`, this.text, { start: at, end: at + 1 });
  }

  query({ start, end }: Span, depth: number): Query {
    if (depth > MAX_LINK_DEPTH) this.fail(`links nested at most ${MAX_LINK_DEPTH} deep`, start);
    const absolute = start < end && this.text[start] === '/';
    const [first, ...others] = this.groups({ start: absolute ? start + 1 : start, end });
    const following = others.flatMap(group => this.segments(group, depth));
    const isKey = !first.header && readsAsKey(this.slice(spanOf(first)), following);
    const head = isKey ? [this.key(first, depth)] : this.segments(first, depth);
    return new Query([...head, ...following], absolute);
  }

  private slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  private groups(span: Span): Group[] {
    const groups: Group[] = [];
    for (const element of splitSpan(this.text, span, '/')) {
      if (this.slice(element).startsWith('-')) groups.push({ header: element, elements: [] });
      else if (groups.length === 0) groups.push({ elements: [element] });
      else groups[groups.length - 1].elements.push(element);
    }
    const last = groups[groups.length - 1];
    if (last.header && last.elements.length === 0 && /^-+$/.test(this.slice(last.header))) {
      this.fail('"/" and an action after the dash', span.end);
    }
    return groups;
  }

  private segments(group: Group, depth: number): Segment[] {
    if (group.header && /^-+R/.test(this.slice(group.header))) return [this.key(group, depth)];
    const segments: ActionSegment[] = [];
    let header = group.header && this.header(group.header, depth);
    let actions: Action[] = [];
    for (const element of group.elements) {
      if (isFilename(this.slice(element))) {
        const filename = decodeSpan(this.text, element.start, element.end);
        if (filename.includes('/')) this.fail('a filename without a slash', element.start);
        segments.push({ kind: 'actions', header, actions, filename, span: element });
        header = undefined;
        actions = [];
      } else {
        actions.push(this.action(element, depth));
      }
    }
    if (header || actions.length > 0) {
      segments.push({ kind: 'actions', header, actions, span: spanOf(group) });
    }
    return segments;
  }

  private key(group: Group, depth: number): KeySegment {
    const header = group.header && this.header(group.header, depth);
    return { kind: 'key', header, path: this.path(group.elements), span: spanOf(group) };
  }

  private path(elements: Span[]): string[] {
    // "-R/" names the store's root, as "-R" does.
    if (elements.length === 1 && elements[0].start === elements[0].end) return [];
    return elements.map(({ start, end }) => {
      const name = decodeSpan(this.text, start, end);
      if (name === '' || name.includes('/')) this.fail('a name in the store key', start);
      return name;
    });
  }

  private header(span: Span, depth: number): Header {
    const [lead, dashes, marker, name] = /^(-+)(R?)(\w*)/.exec(this.slice(span))!;
    if (!marker && !/^[a-z]/.test(name) && dashes.length < span.end - span.start) {
      this.fail('"/", "R" or a lower-case segment name after the dash', span.start + dashes.length);
    }
    const rest = { start: span.start + lead.length, end: span.end };
    return { level: dashes.length, name, arguments: this.arguments(rest, depth) };
  }

  private action(span: Span, depth: number): Action {
    const name = /^[a-z_]\w*/.exec(this.slice(span))?.[0];
    if (!name)
      this.fail('a command name, which starts with a lower-case letter or "_"', span.start);
    const rest = { start: span.start + name.length, end: span.end };
    return { name, arguments: this.arguments(rest, depth), span };
  }

  private arguments(span: Span, depth: number): Argument[] {
    if (span.start === span.end) return [];
    if (this.text[span.start] !== '-') this.fail('"-" or "/" after the name', span.start);
    const list = { start: span.start + 1, end: span.end };
    return splitSpan(this.text, list, '-').map(argument => this.argument(argument, depth));
  }

  private argument(span: Span, depth: number): Argument {
    if (!this.slice(span).startsWith('~X~')) {
      return { kind: 'text', text: decodeSpan(this.text, span.start, span.end), span };
    }
    const close = linkEnd(this.text, span);
    if (close < 0) this.fail('"~E" to end the link', span.end);
    if (close + 2 < span.end) this.fail('"-" or "/" after the link', close + 2);
    const query = this.query({ start: span.start + 3, end: close }, depth + 1);
    return { kind: 'link', query, span };
  }
}

function spanOf({ header, elements }: Group): Span {
  return { start: (header ?? elements[0]).start, end: (elements.at(-1) ?? header!).end };
}
