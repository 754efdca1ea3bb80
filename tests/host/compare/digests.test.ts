import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codeVersion } from '../../../host/compare/digests.ts';
import { scratch } from '../scratch.ts';

test("the code's version follows an edit of the hardware, but not one of the command line, nor an editor's lock", () => {
  const path = scratch();
  for (const folder of ['hdl', 'host/cli']) mkdirSync(path(folder), { recursive: true });
  writeFileSync(path('hdl/alu.ts'), 'add');
  const before = codeVersion(path());
  writeFileSync(path('host/cli/main.ts'), 'help');
  symlinkSync('someone@somewhere.123', path('hdl/.#alu.ts'));
  expect(codeVersion(path())).toBe(before);
  writeFileSync(path('hdl/alu.ts'), 'subtract');
  expect(codeVersion(path())).not.toBe(before);
});
