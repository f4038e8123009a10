const js = require('@eslint/js');
const globals = require('globals');
const ts = require('typescript-eslint');

/** The folders under src/ that each folder may import, besides its own. */
const MAY_IMPORT = {
  query: [],
  protocol: [],
  engine: ['query'],
  store: ['engine', 'query'],
  dataframe: ['engine', 'query'],
  chart: ['dataframe', 'engine', 'query'],
  sources: ['dataframe', 'store', 'engine', 'query'],
  commands: ['sources', 'chart', 'dataframe', 'store', 'engine', 'query'],
  hxl: [],
  server: ['sources', 'dataframe', 'store', 'engine', 'query'],
  'kernel-bridge': ['protocol', 'chart', 'dataframe', 'engine', 'query'],
  widgets: ['protocol', 'query'],
  extension: ['widgets', 'protocol', 'query']
};
const RUNS_IN_BROWSER = ['query', 'protocol', 'widgets', 'extension'];

const layers = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const refused = [...Object.keys(MAY_IMPORT), 'cli', 'setup', 'index', 'api'].filter(
    other => other !== folder && !allowed.includes(other) && !(folder === 'hxl' && other === 'api')
  );
  const patterns = [
    { regex: `^(\\.\\./)+(${refused.join('|')})(/|$)`, message: 'See docs/architecture.md.' }
  ];
  if (RUNS_IN_BROWSER.includes(folder)) {
    patterns.push({ regex: '^node:', message: 'This folder runs in the browser.' });
  }
  return {
    files: [`src/${folder}/**/*.ts`],
    ignores: ['**/__tests__/**'],
    rules: { 'no-restricted-imports': ['error', { patterns }] }
  };
});

module.exports = ts.config(
  { ignores: ['.venv', 'build', 'lib', 'labextension', 'test-results', 'style/index.js'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: globals.node }
  },
  {
    files: ['**/*.ts'],
    extends: [ts.configs.recommended],
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-control-regex': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }]
    }
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['**/__tests__/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' }
  },
  {
    files: ['examples/*/web/*.js'],
    languageOptions: { sourceType: 'module', globals: globals.browser }
  },
  ...layers
);
