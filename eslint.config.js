import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { tsImport } from 'tsx/esm/api';
import tseslint from 'typescript-eslint';
import { layers } from './eslint.layers.js';

const { default: hardware } = await tsImport('./hdl/language/lint.ts', import.meta.url);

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
  { ...hardware, files: ['hdl/**/*.ts'] },
);
