/** The parts of src/, in order. Each may import those before it, and none beside it. */
const LAYERS = [
  ['base'],
  ['query'],
  ['protocol'],
  ['runtime'],
  ['engine'],
  ['store'],
  ['plan'],
  ['dialects'],
  ['dataframe'],
  ['formats'],
  ['problems'],
  ['chart'],
  ['dataset'],
  ['sources'],
  ['conditions'],
  ['commands'],
  ['api'],
  ['hxl'],
  ['server', 'kernel-bridge'],
  ['setup'],
  ['index'],
  ['cli'],
  ['widgets'],
  ['extension']
];
const PARTS = LAYERS.flat();
const IN_BROWSER = ['base', 'query', 'protocol', 'widgets', 'extension'];
const TESTS = '/__tests__/';

const inParts = parts => `^src/(${parts.join('|')})(/|\\.ts$)`;
const rule = (name, from, to) => ({
  name,
  severity: 'error',
  from: { path: inParts(from), pathNot: TESTS },
  to
});
const outside = parts => ({ path: '^src/', pathNot: inParts(parts) });

const layerRules = LAYERS.flatMap((layer, index) =>
  layer.map(part =>
    rule(`${part}-imports-point-up`, [part], outside([part, ...LAYERS.slice(0, index).flat()]))
  )
);

module.exports = {
  forbidden: [
    { name: 'no-circle', severity: 'error', from: {}, to: { circular: true } },
    // An import that cannot be followed could hide a circle.
    {
      name: 'resolvable',
      severity: 'error',
      from: {},
      to: { path: '^\\.', couldNotResolve: true }
    },
    {
      name: 'part-is-in-layers',
      severity: 'error',
      from: { path: '^src/', pathNot: [inParts(PARTS), TESTS] },
      to: {}
    },
    ...layerRules,
    rule('no-test-code', PARTS, { path: TESTS }),
    rule('hxl-uses-public-api', ['hxl'], outside(['hxl', 'api'])),
    rule('browser-imports-browser', IN_BROWSER, outside(IN_BROWSER)),
    rule('browser-has-no-node', IN_BROWSER, { dependencyTypes: ['core'] }),
    rule(
      'protocol-is-for-kernel-and-browser',
      PARTS.filter(part => ![...IN_BROWSER, 'chart', 'kernel-bridge'].includes(part)),
      { path: inParts(['protocol']) }
    ),
    rule(
      'tables-need-no-store',
      ['plan', 'dialects', 'dataframe', 'formats', 'problems', 'chart'],
      {
        path: inParts(['store'])
      }
    ),
    rule('sources-draw-no-charts', ['dataset', 'sources', 'conditions', 'server'], {
      path: inParts(['chart'])
    }),
    // `setup` and `cli` hand these two what they need.
    rule('front-ends-import-no-commands', ['server', 'kernel-bridge'], {
      path: inParts(['commands', 'api', 'hxl'])
    }),
    rule('kernel-imports-no-sources', ['kernel-bridge'], {
      path: inParts(['store', 'dataset', 'sources', 'conditions'])
    })
  ],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    skipAnalysisNotInRules: true
  }
};
