// Holds the layout that docs/architecture.md describes.
import { dirname, join, relative } from 'node:path';

/** The parts of each folder, from the top down. A part may import from lower rows, and not from its own or a higher one. */
const LAYERS = {
  '': ['host', 'emulator', 'microcode waveforms', 'hdl'],
  hdl: ['processor', 'language', 'errors'],
  'hdl/processor': ['system', 'coprocessor', 'core', 'memory', 'parts', 'architecture'],
  emulator: ['observers', 'engines', 'model', 'process simulator', 'tools wasm'],
  host: [
    'cli',
    'studies',
    'debug',
    'trace compare',
    'run',
    'program hardware',
    'options',
    'scheme',
    'elf',
    'assembler',
    'source output',
  ],
};

/** These serve any design, so they import nothing of the processor. */
const GENERAL = /^emulator\/(simulator|wasm)\//;
const PROCESSOR = /^(hdl\/processor|microcode)\//;

function faultOf(from, to) {
  if (GENERAL.test(from) && PROCESSOR.test(to)) return 'The simulators import nothing of the processor.';
  const [ours, theirs] = [from.split('/'), to.split('/')];
  const depth = ours.findIndex((name, i) => name !== theirs[i]);
  const rows = LAYERS[ours.slice(0, depth).join('/')] ?? [];
  const rowOf = (path) => rows.findIndex((row) => row.split(' ').includes(path[depth]));
  if (rowOf(ours) < 0 || rowOf(theirs) < 0 || rowOf(ours) < rowOf(theirs)) return undefined;
  return `${ours[depth]} may not import ${theirs[depth]}. Imports run one way: ${rows.join(' → ')}.`;
}

export const layers = {
  create(context) {
    const from = relative(import.meta.dirname, context.filename).replaceAll('\\', '/');
    const check = ({ source }) => {
      if (!source?.value?.startsWith('.')) return;
      const message = faultOf(from, join(dirname(from), source.value).replaceAll('\\', '/'));
      if (message) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
