const js = require('@eslint/js');
const globals = require('globals');
const ts = require('typescript-eslint');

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
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'CallExpression[callee.property.name="warn"][callee.object.name!=/console/i][arguments.length=1][arguments.0.type!="SpreadElement"]',
          message: 'Give the warning a finding: see src/base/finding.ts.'
        }
      ]
    }
  },
  // AssemblyScript's literals hold 64 bits.
  { files: ['assembly/*.ts'], rules: { 'no-loss-of-precision': 'off' } },
  {
    files: ['examples/*/web/*.js'],
    languageOptions: { sourceType: 'module', globals: globals.browser }
  }
);
