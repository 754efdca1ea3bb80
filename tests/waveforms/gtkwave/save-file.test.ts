import { expect, test } from 'vitest';
import { filterText, saveFileText } from '../../../waveforms/gtkwave/save-file.ts';

test("a user's text cannot start a line of its own, or pass for a colour", () => {
  expect(filterText(9, [{ value: 10, text: '?a?\nb' }])).toBe('00A ?black??a? b\n');
  const markers = [{ cycle: 2, name: 'procedure=a\n^>1 b' }];
  const text = saveFileText({ path: '/a.gtkw', dump: '/a.vcd', groups: [], firstShown: 0, markers });
  expect(text).toContain('[markername] Aprocedure=a ^>1 b\n');
});
