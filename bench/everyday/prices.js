const fs = require('node:fs');

const GOODS = [
  'Maize (white)',
  'Rice (imported)',
  'Beans (dry)',
  'Oil (vegetable)',
  'Sorghum',
  'Wheat flour'
];
const ROWS_PER_WRITE = 100_000;

/** Made-up food prices in 40 markets. The same count always gives the same file. */
function writePrices(file, rows) {
  let seed = 1;
  const below = limit => (seed = (seed * 48271) % 2147483647) % limit;
  fs.writeFileSync(file, 'date,country,market,commodity,unit,currency,price\n');
  for (let done = 0; done < rows; done += ROWS_PER_WRITE) {
    const lines = Array.from({ length: ROWS_PER_WRITE }, () => {
      const [date, market] = [
        `${2000 + below(24)}-${String(1 + below(12)).padStart(2, '0')}-15`,
        below(40)
      ];
      return `${date},Country ${market % 8},Market${market},${GOODS[below(GOODS.length)]},100 KG,XTS,${below(1e6) / 100}\n`;
    });
    fs.appendFileSync(file, lines.join(''));
  }
}

module.exports = { writePrices };
