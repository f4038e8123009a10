import { html, htmlPage } from '../base/html';
import type { Engine } from '../engine/engine';

/**
 * A page that moves on to `address`. After a link from another site, a browser would not send our
 * SameSite=Strict cookie with an HTTP redirect, but it does when our own page navigates.
 */
export function continuePage(address: string): string {
  return htmlPage(
    'LiQuer',
    html`<meta http-equiv="refresh" content="0; url=${address}" /><a href="${address}">Continue</a>`
      .markup
  );
}

/** Shown for a link from another site. The query runs only if the user clicks it again here. */
export function confirmPage(address: string): string {
  return htmlPage(
    'LiQuer',
    html`<h1>Open this on your LiQuer server?</h1>
      <p>The link came from another page.</p>
      <p><a href="${address}">${address}</a></p>`.markup
  );
}

export async function homePage(engine: Engine, prefix: string): Promise<string> {
  if (await engine.store?.contains('web/index.html')) return continuePage(`${prefix}/web/`);
  const links = [
    ['q/ns-meta/flat_commands/to_df/commands.html', 'Commands'],
    ['q/ns-meta/root_key/dir_status_df/store.html', 'The store'],
    ['api/openapi.json', 'OpenAPI description']
  ].map(([path, label]) => html`<li><a href="${prefix}/${path}">${label}</a></li>`);
  return htmlPage(
    'LiQuer',
    html`<h1>LiQuer</h1>
      <p>Put a query after <code>${prefix}/q/</code>.</p>
      <ul>
        ${links}
      </ul>`.markup
  );
}
