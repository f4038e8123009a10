// Commands that give the address of a result in the web service, or embed it as a data URL.
import { escapeHtml, Html, html } from '../base/html';
import type { State } from '../engine/state/state';
import { LiquerError } from '../base/errors';
import { parse } from '../query/parser';
import { extendQuery, stepsOf } from '../query/steps';
import { encodeToken } from '../query/token';
import { command, SAMPLE, OPTIONAL_TEXT } from './definition';
import { currentContext } from '../engine/evaluation/context';

const LINK_TYPES = ['query', 'path', 'url', 'signed', 'dataurl', 'htmlimage'];

/**
 * A link to `state`. Only `dataurl` and `htmlimage` use its value; the others need just its query.
 */
export async function linkTo(
  state: State,
  type: unknown,
  extension?: string
): Promise<string | Html> {
  if (type === 'dataurl' || type === 'htmlimage') {
    const isDrawn =
      type === 'htmlimage' &&
      state.type.identifier === 'chart' &&
      /^html?$/.test(state.extension ?? '');
    const { mimetype, bytes } = await state.serialize(extension || (isDrawn ? 'png' : undefined));
    const url = `data:${mimetype};base64,${Buffer.from(await bytes()).toString('base64')}`;
    return type === 'dataurl' ? url : new Html(`<img src="${escapeHtml(url)}"/>`);
  }
  const query = extension ? withExtension(state.query, extension) : state.query;
  if (type === 'query') return query;
  const path = `${String(state.vars.api_path)}${query}`;
  if (type === 'path') return path;
  const url = `${String(state.vars.server)}${path}`;
  if (type === 'url') return url;
  if (type === 'signed') {
    // A signature is valid only for this server's token, so the link must not be cached.
    const context = currentContext();
    if (context) context.isUncacheable = true;
    const signature = context?.engine.signQuery?.(query);
    if (signature) return `${url}?signature=${signature}`;
    context?.warn(
      'The link is not signed, since no server with a token runs here. Start one with %lq_serve or liquer serve.',
      { code: 'unsigned-link' }
    );
    return url;
  }
  throw new LiquerError(
    `Unknown link type "${String(type)}". The types are ${LINK_TYPES.join(', ')}.`
  );
}

function withExtension(query: string, extension: string): string {
  const last = query ? stepsOf(parse(query)).at(-1) : undefined;
  const suffix = `.${encodeToken(extension)}`;
  return last?.kind === 'filename'
    ? query.replace(/\.[^./]*$/, suffix)
    : extendQuery(query, `data${suffix}`);
}

const typeOf = (state: State, given?: string): unknown =>
  given && given !== 'default' ? given : (state.vars.linktype ?? 'query');
const linktype = { type: 'str', optional: true, choices: [...LINK_TYPES, 'default'] } as const;

export const LINK_COMMANDS = [
  command(
    {
      name: 'link',
      doc: 'A link to the result so far. The default type is the variable linktype, else query. An extension picks the format.',
      example: `${SAMPLE}/link-url-csv`,
      args: { linktype, extension: OPTIONAL_TEXT }
    },
    (state: State, linktype?: string, extension?: string) =>
      linkTo(state, typeOf(state, linktype), extension)
  ),
  command(
    {
      name: 'html_a',
      doc: 'An HTML link to the result so far. Its text is the query, unless given.',
      example: `${SAMPLE}/html_a-url-Download-csv`,
      args: { linktype, value: OPTIONAL_TEXT, extension: OPTIONAL_TEXT }
    },
    async (state: State, linktype?: string, value?: string, extension?: string) => {
      const target = String(await linkTo(state, typeOf(state, linktype), extension));
      if (/^[\0- ]*(javascript|vbscript):/i.test(target.replace(/[\t\r\n]/g, '')))
        throw new LiquerError('A link cannot be a script');
      return html`<a href="${target}">${value || state.query}</a>`;
    }
  )
];
