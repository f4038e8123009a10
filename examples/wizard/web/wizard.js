const ROOT = new URL('..', location.href).href;
const [source, choices, status, result] = ['source', 'choices', 'status', 'result'].map(id =>
  document.getElementById(id)
);

/** The query that reads the chosen table. */
let table = '';
let latest = 0;

async function ask(path, options) {
  const response = await fetch(ROOT + path, options);
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.message);
  return answer;
}

/** The server does the escaping. */
async function build(...actions) {
  return (await ask('api/build', { method: 'POST', body: JSON.stringify({ ql: actions }) })).query;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function fillTable(id, header, rows) {
  const row = (tag, cells) => element('tr', {}, ...cells.map(cell => element(tag, {}, cell ?? '')));
  document
    .getElementById(id)
    .replaceChildren(row('th', header), ...rows.map(cells => row('td', cells)));
}

/** As text, because JavaScript's numbers would round long ids. */
async function rowsOf(query, columns) {
  const asText = await build(...columns.map(name => ['to_text', name]));
  const { data } = await ask(`q/${query}/${asText}/data.json`);
  return data.map(row => columns.map(name => row[name]));
}

/** Run a step. It returns how to show its outcome, which is done only if no newer step has begun. */
async function step(work) {
  const number = ++latest;
  Object.assign(status, { textContent: 'Working…', className: '' });
  result.hidden = true;
  try {
    const show = await work();
    if (number === latest) status.textContent = show() ?? '';
  } catch (error) {
    if (number === latest)
      Object.assign(status, { textContent: error.message, className: 'failed' });
  }
}

async function load(query) {
  choices.hidden = true;
  const { columns, has_tags } = await ask(`q/${query}/columns_info`);
  const rows = await rowsOf(`${query}/head_df-8`, columns);
  const { log } = await ask(`api/debug-json/${query}`);
  return () => {
    table = query;
    const box = name => element('input', { type: 'checkbox', name: 'column', value: name });
    fillTable(
      'preview',
      columns.map(name => element('label', {}, box(name), ` ${name}`)),
      rows
    );
    choices.elements.tagged.checked = has_tags;
    choices.hidden = false;
    return log
      .filter(entry => entry.kind === 'warning')
      .map(entry => entry.message)
      .join('\n');
  };
}

async function upload(file) {
  const key = `uploads/${file.name.replace(/[^\w.]+/g, '_').replace(/^\.+/, '')}`;
  const body = new FormData();
  body.set('file', file);
  await ask(`api/store/upload/${key}`, { method: 'POST', body });
  return load(`-R/${key}/-/dr`);
}

async function split(form) {
  const columns = form.getAll('column');
  if (columns.length === 0) throw new Error('Tick at least one column.');
  const [isQuick, isTagged, format] = [
    form.get('mode') === 'quick',
    form.has('tagged'),
    form.get('format')
  ];
  // Names that the table's own columns are unlikely to have.
  const [queryColumn, linkColumn] = ['part query', 'part link'];
  const names = [
    ['let', 'query_column', queryColumn],
    ['let', 'link_column', linkColumn]
  ];
  const query = `${table}/${await build(...names, [`${isQuick ? 'q' : ''}${isTagged ? 't' : ''}split_df`, ...columns])}`;
  const rows = (await rowsOf(query, [...columns, isQuick ? queryColumn : linkColumn])).slice(
    isTagged ? 1 : 0
  );
  return () => {
    const parts = rows.map(cells => {
      const [values, target] = [cells.slice(0, -1), cells.at(-1)];
      const filename = `${values.join('_').replace(/\W+/g, '_')}.${format}`;
      // A full link names the server by the address it printed; this page may know it by another.
      const href = isQuick ? `${ROOT}q/${target}` : new URL(target).pathname;
      return [
        ...values,
        element(
          'a',
          { href: `${href}/${filename}`, download: filename },
          isQuick ? target : filename
        )
      ];
    });
    fillTable('parts', [...columns, isQuick ? 'Query' : 'Link'], parts);
    Object.assign(document.getElementById('list'), {
      href: `${ROOT}q/${query}/parts.${format}`,
      download: `parts.${format}`
    });
    result.hidden = false;
    return `${parts.length} parts.`;
  };
}

source.addEventListener('submit', event => {
  event.preventDefault();
  step(async () => load(await build(['df_from', source.elements.url.value])));
});
source.elements.file.addEventListener(
  'change',
  ({ target }) => target.files[0] && step(() => upload(target.files[0]))
);
document
  .getElementById('sample')
  .addEventListener('click', () => step(() => load('df_from-sample.csv')));
choices.addEventListener('submit', event => {
  event.preventDefault();
  step(() => split(new FormData(choices)));
});
