import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { layers } from './eslint.layers.js';

export default defineConfig(
  { ignores: ['dist/', 'tests/releases/*/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['{hdl,microcode,waveforms,emulator,host}/**/*.ts'],
    plugins: { project: { rules: { layers } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'project/layers': 'error',
    },
  },
);
