// A cloud client that finds no credentials asks the machine's metadata address for some. No test, and no command that
// a test starts, may do that.
Object.assign(process.env, { AWS_EC2_METADATA_DISABLED: 'true', METADATA_SERVER_DETECTION: 'none' });

const shared = {
  testEnvironment: 'node',
  // jose ships only as an ES module, which Node can require and Jest cannot.
  transformIgnorePatterns: ['/node_modules/(?!jose/)'],
  transform: {
    '(\\.ts|/jose/.*\\.js)$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }],
  },
  // A look-up of a global is slow inside Jest's sandbox, and the reader's loops make many.
  sandboxInjectedGlobals: ['Array', 'Math', 'Number', 'Object', 'Set', 'String'],
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
};

module.exports = {
  // Tests start real servers, and each Jest worker holds a DuckDB of its own.
  testTimeout: 120_000,
  maxWorkers: 2,
  testSequencer: '<rootDir>/test/support/slowest-first.js',
  workerIdleMemoryLimit: '1500MB',
  projects: [
    {
      ...shared,
      displayName: 'core',
      testMatch: ['<rootDir>/test/**/*.test.ts'],
      testPathIgnorePatterns: ['<rootDir>/test/services/'],
    },
    { ...shared, displayName: 'services', testMatch: ['<rootDir>/test/services/**/*.test.ts'] },
  ],
};
