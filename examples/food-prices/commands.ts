import {
  command,
  DataFrame,
  encodeToken,
  evaluate,
  evaluateTemplate,
  firstCommand,
  html,
  Html,
  type State
} from 'jupyterlab-liquer';

const REGIONS = { Coast: 1, Highlands: 1.25, Lakes: 0.9, Plains: 0.8 };
const COMMODITIES = { Beans: 70, Maize: 32, Oil: 150, Rice: 95 };

/** Generated monthly prices for an imaginary country, with the column names of the WFP price database. */
firstCommand(function sample_prices(state: State) {
  const rows = [];
  for (let months = 0; months < 72; months++) {
    for (const [region, [adm1_name, level]] of Object.entries(REGIONS).entries()) {
      for (const [item, [cm_name, base]] of Object.entries(COMMODITIES).entries()) {
        // Not every market reports every month.
        if ((months + item) % 8 < region) continue;
        const season = 1 + 0.08 * Math.sin((months * Math.PI) / 6 + item);
        const mp_price = Number((base * level * season * 1.006 ** months).toFixed(2));
        const [mp_year, mp_month] = [2019 + Math.floor(months / 12), (months % 12) + 1];
        rows.push({ adm0_name: 'Sampleland', adm1_name, cm_name, mp_year, mp_month, mp_price });
      }
    }
  }
  return DataFrame.from(rows).then(df => state.withData(df).withSource('generated sample data'));
});

/** Add a date, the first of the month, from a year column and a month column. */
command(async function datemy(state: State, y = 'mp_year', m = 'mp_month', target = 'date') {
  const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
  const formula = `date(${quoted(y)}, ${quoted(m)}, 1)`;
  const derived = await evaluate(
    `${state.query}/derive-${encodeToken(target)}-${encodeToken(formula)}`
  );
  return derived.get();
});

type LinkType = 'original' | 'url' | 'dataurl';

/** Where the page finds an image: at its own address, through the server, or inside itself. */
async function addressOf(asset: string, linktype: LinkType): Promise<string> {
  if (linktype === 'original' && /^https?:/.test(asset)) return asset;
  // A served page gets no cookie, so a link through the server has to be signed.
  const how = linktype === 'url' ? 'signed' : 'dataurl';
  return (await evaluate(`fetch-${encodeToken(asset)}/link-${how}`)).get();
}

/** A page of charts and tables on food prices. The variable `logo` names its image. */
command(async function report(state: State, from_year = 2020, linktype: LinkType = 'original') {
  // Only a running server can sign a link.
  const isServed = state.vars.server !== 'http://localhost';
  const links = linktype === 'dataurl' ? 'dataurl' : isServed ? 'signed' : 'url';
  const all = `${state.query}/let-linktype-${links}/datemy`;
  const recent = `${all}/geq-mp_year-${encodeToken(String(from_year))}`;
  const fill = async (query: string): Promise<Html> =>
    new Html(await evaluateTemplate(`$${query}$`));
  const countries = await (await evaluate(`${recent}/count-adm0_name`)).get().rows();
  const title = `${countries.map((row: { adm0_name: string }) => row.adm0_name).join(', ')} since ${from_year}`;
  // One template for both charts, so that plotly.js is included once.
  const charts = await evaluateTemplate(`
    <section><h2>Prices</h2>$${recent}/groupby_mean-mp_price-date-cm_name/plotly_chart-xys-date-mp_price-cm_name$</section>
    <section><h2>Observations</h2>$${recent}/count-adm1_name/plotly_chart-piexs-count-adm1_name$</section>`);

  const page = html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <title>${title}</title>
      <style>
        body {
          margin: 2em auto;
          max-width: 80em;
          padding: 0 1em;
          font-family: system-ui, sans-serif;
        }
        h1 img {
          height: 1.2em;
          vertical-align: bottom;
        }
        main {
          display: grid;
          grid-template-columns: repeat(auto-fit, minmax(min(100%, 30em), 1fr));
          gap: 0 2em;
        }
        table {
          border-collapse: collapse;
          min-width: 60%;
        }
        td,
        th {
          padding: 0.25em 0.8em;
          border-bottom: 1px solid #8884;
        }
      </style>
      <h1>
        <img src="${await addressOf(String(state.vars.logo ?? 'logo.svg'), linktype)}" alt="" />
        ${title}
      </h1>
      <p>
        Source: ${state.sources[0] ?? 'unknown'}. Download
        <a download="recent.csv" href="${await fill(`${recent}/link--csv`)}">the rows shown</a> or
        <a download="all.csv" href="${await fill(`${all}/link--csv`)}">all rows</a>.
      </p>
      <main>
        ${new Html(charts)}
        <section>
          <h2>Average prices</h2>
          ${await fill(`${recent}/groupby_mean-mp_price-cm_name/derive-mp_price-round(mp_price,2)/table`)}
        </section>
        <section>
          <h2>Observations by region</h2>
          ${await fill(`${recent}/count-adm1_name/table`)}
        </section>
      </main>
    </html>`;
  return state.withData(page).withFilename('report.html');
});
