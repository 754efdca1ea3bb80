import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Forbids the files under `folders` to import from any folder named in `others`. */
function layer(folders, others, message) {
  return {
    files: folders.map((folder) => `${folder}/**/*.ts`),
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: `^(\\.\\./)+(hdl/)?(${others.join('|')})/`, message }] },
      ],
    },
  };
}

const oneWay = 'Imports run one way: host → emulator → (microcode, waveforms) → hdl.';
const general = 'The language and its simulators import nothing of the processor.';
const processor = ['processor'];

export default defineConfig(
  { ignores: ['dist/', 'tests/releases/*/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['{hdl,microcode,waveforms,emulator,host}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layer(['hdl'], ['microcode', 'waveforms', 'emulator', 'host'], oneWay),
  layer(['microcode'], ['waveforms', 'emulator', 'host'], oneWay),
  layer(['waveforms'], ['microcode', 'emulator', 'host'], oneWay),
  layer(['emulator'], ['host'], oneWay),
  layer(
    ['hdl/language', 'hdl/language/netlist', 'hdl/language/emit'],
    [...processor, 'microcode', 'waveforms', 'emulator', 'host'],
    general,
  ),
  layer(['emulator/simulator', 'emulator/wasm'], [...processor, 'microcode', 'model', 'process', 'host'], general),
);
