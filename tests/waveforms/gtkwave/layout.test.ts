import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { filesBeside, writeLayout } from '../../../waveforms/gtkwave/layout.ts';
import { scratch } from '../../host/scratch.ts';

const filter = { name: 'state', width: 1, translations: [{ value: 0, text: 'idle' }] };
const groups = [{ signals: [{ path: ['top', 'state'], width: 1, alias: 'state', filter }] }];
const write = (dump: string) => writeLayout(filesBeside(dump), { groups, firstShown: 0, markers: [] });

test('the folder of filters is made or reused, and no folder above it is made', () => {
  const path = scratch({ 'b.filters': '' });
  write(path('a.vcd'));
  write(path('a.fst'));
  expect(readdirSync(path('a.filters'))).toEqual(['state.txt']);
  expect(() => write(path('b.vcd'))).toThrow('b.filters: it is a file, and a folder is needed');
  expect(() => write(path('gone/a.vcd'))).toThrow('a.filters: its folder does not exist');
});
