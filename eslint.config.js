const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const typescript = require('typescript-eslint');

/** The import direction: each folder, and the other folders that it may import. */
const MAY_IMPORT = {
  client: ['workers', 'workflows', 'activities', 'partners', 'adapters', 'domain'],
  workers: ['workflows', 'activities', 'partners', 'adapters', 'domain'],
  workflows: ['domain'],
  activities: ['adapters', 'domain'],
  partners: ['domain'],
  adapters: ['domain'],
  domain: [],
};
const LAYERS = Object.keys(MAY_IMPORT);
const PURE_LAYERS = ['domain', 'workflows'];

const noInputOutput = {
  regex:
    '^(node:(fs|net|http|https|child_process|os|worker_threads)(/.*)?|@duckdb/.*|@temporalio/(client|worker|activity))$',
  message: 'Input and output belong in adapters/.',
};

function importRules(layer) {
  const forbidden = LAYERS.filter((other) => other !== layer && !MAY_IMPORT[layer].includes(other));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}(/|$)`,
    message: `${layer}/ may not import ${other}/.`,
    allowTypeImports: layer === 'workflows' && other === 'activities',
  }));
  const lazyImports = forbidden.map((other) => ({
    selector: `ImportExpression[source.value=/^(\\.\\.\\x2f)+${other}(\\x2f|$)/]`,
    message: `${layer}/ may not import ${other}/.`,
  }));
  if (PURE_LAYERS.includes(layer)) patterns.push(noInputOutput);
  return {
    files: [`${layer}/**/*.ts`],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', ...lazyImports],
    },
  };
}

module.exports = defineConfig(
  { ignores: ['dist', '.burnish', 'test/fixtures'] },
  js.configs.recommended,
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  { files: ['**/*.{js,mjs,cjs}'], rules: { 'no-undef': 'off' } },
  {
    files: LAYERS.map((layer) => `${layer}/**/*.ts`),
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  { files: ['**/*.ts'], rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] } },
  ...LAYERS.map(importRules),
);
