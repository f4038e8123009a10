import { DataFrame } from '../../../..';
import { cleanNames } from '../clean-names';

async function cleaned(names: string[]): Promise<string[]> {
  const frame = await DataFrame.from(Object.fromEntries(names.map((_, at) => [`c${at}`, [1]])));
  return cleanNames(frame.withNames(names)).columns.map(column => column.name);
}

test.each([
  ['Cost Total $', 'cost_total'],
  ['  Unit-price (€/kg)\n2024 ', 'unit_price_kg_2024'],
  ['orderID', 'order_id'],
  ['HTTPServerError', 'http_server_error'],
  ['userIDs', 'user_ids'],
  ['Q1Sales', 'q1_sales'],
  ['H2O', 'h2o'],
  ['PM2.5', 'pm2_5'],
  ['2nd Try', 'x2nd_try'],
  ['% of total', 'percent_of_total'],
  ['Größe%', 'grosse_percent'],
  ['Łódź İl Ærø', 'lodz_il_aero'],
  ['e\u0301te\u0301Chaud', 'ete_chaud'],
  ['Area m²', 'area_m2'],
  ["Owner's name", 'owners_name'],
  ['Новый Район', 'новый_район'],
  ['ガス 料金', 'ガス_料金'],
  ['कुल राशि', 'कुल_राशि'],
  ['จำนวน', 'จำนวน'],
  ['__id__', 'id'],
  ['???', 'x']
])('%j becomes %s, and stays so', async (name, expected) => {
  expect(await cleaned([name])).toEqual([expected]);
  expect(await cleaned([expected])).toEqual([expected]);
});

test('repeats are numbered, and take no name that another column has', async () =>
  expect(await cleaned(['a b', 'A-B', 'a_b_3', 'aB', '?', '!'])).toEqual([
    'a_b',
    'a_b_2',
    'a_b_3',
    'a_b_4',
    'x',
    'x_2'
  ]));
