module.exports = {
  roots: ['<rootDir>/src'],
  testRegex: '/__tests__/.*\\.test\\.ts$',
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  testTimeout: 180_000
};
