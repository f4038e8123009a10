// Tests neither fill nor clean the user's cache of converted files.
process.env.LIQUER_CACHE_DIR = '';

module.exports = {
  roots: ['<rootDir>/src'],
  testRegex: '/__tests__/.*\\.test\\.ts$',
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  // Tests use the bundles that users get.
  moduleNameMapper: {
    '^(echarts|@aws-sdk/credential-providers|@smithy/shared-ini-file-loader|@e965/xlsx)$':
      '<rootDir>/lib/node_modules/$1'
  },
  testTimeout: 180_000
};
