import js from '@eslint/js';
import globals from 'globals';

export default [
  {ignores: ['build*/']},
  js.configs.recommended,
  {
    rules: {
      'eqeqeq': 'error',
      'max-len': ['error', {code: 100}],
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      'semi': 'error',
    },
  },
  {
    files: ['server/web/inspector/**/*.js'],
    languageOptions: {globals: globals.browser},
    rules: {
      // Names and file contents come from other people, so nothing may be parsed as markup.
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({property})),
      ],
    },
  },
  {files: ['client/examples/node/**'], languageOptions: {globals: globals.node}},
  {files: ['tests/browser/**'], languageOptions: {globals: {...globals.node, ...globals.browser}}},
];
