import { fileURLToPath } from 'node:url';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import config from '../../../hdl/language/lint.ts';
import { scratch } from '../../host/scratch.ts';

/** Each line, and what the rule says of it. */
const LINES = [
  ['when(io.a && io.b, () => {});', 'A signal is always true to `&&`; use `all`.'],
  ['when(io.n.eq(1) || io.b, () => {});', 'A signal is always true to `||`; use `any`.'],
  ['when(!io.a, () => {});', 'A signal is always true to `!`; use `not`.'],
  ['if (io.a) io.out.set(1);', 'A signal is always true to `if`; use `when`.'],
  ['if (flag && io.a) io.out.set(1);', 'A signal is always true to `if`; use `when`.'],
  ['io.out.set(either ? 1 : 0);', 'A signal is always true to `?:`; use `mux`.'],
  ['while (io.a) break;', 'A signal is always true to a loop; use a register and `when`.'],
  ['when(Boolean(io.n), () => {});', 'A signal is always true to `Boolean`; use `orReduce`.'],
  ['(<V extends Value>(value: V) => !value)(io.a);', 'A signal is always true to `!`; use `not`.'],
  ['when(io.a === io.b, () => {});', '`===` does not build hardware; use `eq`.'],
  ['when(io.n > 3, () => {});', '`>` does not build hardware; use `gt`.'],
  ['io.n + 1;', '`+` does not build hardware; use `add`.'],
  ['switch (io.n) {}', '`switch` does not build hardware; use `switchOn`.'],
  ['if (optional) when(optional, () => {});'],
  ['when(flag && io.a, () => {});'],
  ['when(optional ?? io.a, () => {});'],
  ['if (either !== true && optional !== undefined && io.n.width > 3) io.out.set(0);'],
];

const HEAD = `import { Bit, component, input, output, uint, when, type Condition, type Value } from 'flophouse/hdl';
declare const flag: boolean, optional: Bit | undefined, either: Condition;
component('T', { a: input(Bit), b: input(Bit), n: input(uint(4)), out: output(Bit) }, (io) => {`;

test("the lint finds JavaScript's logic on signals, and leaves it alone on parameters", async () => {
  const paths = { 'flophouse/hdl': [fileURLToPath(new URL('../../../hdl/language/index.ts', import.meta.url))] };
  const compilerOptions = { strict: true, module: 'nodenext', allowImportingTsExtensions: true, paths };
  const path = scratch({
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'design.ts': [HEAD, ...LINES.map(([line]) => line), '});'].join('\n'),
  });
  const eslint = new ESLint({ cwd: path(), overrideConfigFile: true, overrideConfig: config });
  const [{ messages }] = await eslint.lintFiles('design.ts');
  const said = (i: number) => messages.filter(({ line }) => line === HEAD.split('\n').length + 1 + i);
  expect(LINES.map(([line], i) => [line, ...said(i).map(({ message }) => message)])).toEqual(LINES);
});
