module.exports = {
  roots: ['<rootDir>/src'],
  testRegex: '/__tests__/.*\\.test\\.ts$',
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  // Tests use the bundles that users get.
  moduleNameMapper: { '^(echarts|minio|@e965/xlsx)$': '<rootDir>/lib/node_modules/$1' },
  testTimeout: 180_000
};
