import { expect, test } from 'vitest';
import { NO_ROW, rowIndex } from '../../../hdl/processor/architecture/decoding.ts';
import { encode, ROWS } from '../../../hdl/processor/architecture/encoding.ts';
import { loadAddress, op } from '../../../host/assembler/mnemonics.ts';
import { label, space, word } from '../../../host/assembler/program.ts';
import { executable, exit } from '../../host/run/executables.ts';
import { FAULT, LINUX_CASES } from '../../host/run/linux-cases.ts';
import { runUnderQemu } from '../tools.ts';

test.each(LINUX_CASES)('$title has its status from qemu-ppc', ({ elf, status }) => {
  const theirs = runUnderQemu(elf, [], { input: 'text' });
  expect(/Segmentation fault|Bus error/.test(theirs.stderr) ? FAULT : theirs.status).toBe(status);
});

/** The primary opcode, and any extended one. */
const OPCODE_BITS = 0xfc00_07fe;
const OPERANDS: Record<string, number> = { RT: 31, RS: 5, RA: 6, RB: 7, NB: 4, BO: 12, SPR: 8, FXM: 16, BD: 4, LI: 4 };

test('a reserved or hint bit is illegal just where qemu-ppc finds it so', () => {
  const differences = ROWS.filter(({ owner }) => owner === 'standard').flatMap((row) => {
    const operands = row.operands.map(({ name }) =>
      name === 'SPR' && row.mnemonic === 'mftb' ? 268 : (OPERANDS[name] ?? 0),
    );
    const spare = (row.mask & ~OPCODE_BITS) | (row.ignored ?? 0);
    const bits = Array.from({ length: 26 }, (_, bit) => bit).filter((bit) => (spare >>> bit) & 1);
    return bits.flatMap((bit) => {
      const changed = (encode(row.mnemonic, operands) ^ (1 << bit)) >>> 0;
      const data = label();
      const text = [...loadAddress(6, data), op.li(7, 0), op.li(0, 1), op.mtcr(7), word(changed), ...exit(0)];
      const isIllegal = runUnderQemu(executable(text, [data, space(64)])).stderr.includes('Illegal instruction');
      return isIllegal === (rowIndex(changed) === NO_ROW) ? [] : [`${row.mnemonic}, bit ${bit}`];
    });
  });
  expect(differences).toEqual([]);
});
