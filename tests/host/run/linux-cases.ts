/** Small programs, each with the status that it ends with under Linux. `FAULT` stands for SIGSEGV or SIGBUS. */
import { loadAddress, op } from '../../../host/assembler/mnemonics.ts';
import { label, space, type Item } from '../../../host/assembler/program.ts';
import { executable, ORIGIN, spin } from './executables.ts';

export const FAULT = 70;

const data = label();
const call = (number: number) => [op.li(0, number), op.sc()];
/** Moves the break by `bytes`, and leaves the old one in r20. */
const moveBreak = (bytes: number) => [op.li(3, 0), ...call(45), op.mr(20, 3), op.addi(3, 3, bytes), ...call(45)];
/** Leaves 1 in r3 if it stores. */
const conditionalStore = (base: number) => [op['stwcx.'](5, 0, base), op.mfcr(3), op.rlwinm(3, 3, 3, 31, 31)];
const reserve = op.lwarx(5, 0, 14);
const loop = label();

const CASES: [title: string, status: number, body: Item[]][] = [
  ['a load from the text', 0, [op.lis(4, ORIGIN >>> 16), op.lwz(4, 0, 4)]],
  ['a store to the text', FAULT, [op.lis(4, ORIGIN >>> 16), op.stb(4, 0, 4)]],
  ['a load below the text', FAULT, [op.lwz(4, 0x4000, 0)]],
  ['a jump below the text', FAULT, [op.li(4, 0x4000), op.mtctr(4), op.bctr()]],
  ['a load above the break', FAULT, [...moveBreak(0), op.addis(20, 20, 2), op.lwz(4, 0, 20)]],
  ['a store below a raised break', 0, [...moveBreak(0x3000), op.stw(4, 0x2ffc, 20), op.li(3, 0)]],
  ['a misaligned load across the break', FAULT, [...moveBreak(0x3000), op.lwz(4, 0x2ffe, 20)]],
  ['a hot loop that runs off the data', FAULT, [...spin(20_000), loop, op.stwu(4, 4, 14), op.b(loop)]],
  ['a read into the text', 14, [op.li(3, 0), op.lis(4, ORIGIN >>> 16), op.li(5, 4), ...call(3)]],
  ['a write from no page', 14, [op.li(3, 1), op.li(4, 0x4000), op.li(5, 4), ...call(4)]],
  ['a reservation that holds', 1, [reserve, op.stw(14, 4, 14), ...conditionalStore(14)]],
  ['a reservation of another word', 0, [reserve, op.addi(15, 14, 4), ...conditionalStore(15)]],
  ['a reservation that is used twice', 0, [reserve, ...conditionalStore(14), ...conditionalStore(14)]],
  ['a reservation across a store', 0, [reserve, op.li(6, 9), op.stb(6, 2, 14), ...conditionalStore(14)]],
  ['a reservation across a system call', 0, [reserve, ...moveBreak(0), ...conditionalStore(14)]],
  [
    'a reservation that loads an odd value into r1',
    7,
    [op.li(6, 7), op.stw(6, 0, 14), op.lwarx(1, 0, 14), op.mr(3, 1)],
  ],
  ['a misaligned reservation', FAULT, [op.addi(14, 14, 2), reserve]],
];

export const LINUX_CASES = CASES.map(([title, status, body]) => ({
  title,
  status,
  elf: executable([...loadAddress(14, data), op.li(3, 0), ...body, ...call(1)], [data, space(64)]),
}));
