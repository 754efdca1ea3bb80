/**
 * Loads, stores and cache instructions. Any alignment works but in a reservation. The forms that the architecture calls
 * invalid do the plain thing: an update form may use r0 as its base, the address is taken once at the start, and a
 * loaded value wins over an updated base.
 */
import { extract, NB } from '../../hdl/processor/architecture/fields.ts';
import { CACHE_BLOCK_BYTES } from '../../hdl/processor/architecture/instructions.ts';
import { PAGE } from '../../hdl/processor/architecture/memory-map.ts';
import { XER_BITS } from '../../hdl/processor/architecture/special-registers.ts';
import { a, b, base, ra, rt, s, signed } from './operands.ts';
import { XER, type AccessSize, type Execute, type Processor } from './processor.ts';

type Address = (cpu: Processor, word: number) => number;

export const displaced: Address = (cpu, w) => (base(cpu, w) + signed(w)) >>> 0;
export const indexed: Address = (cpu, w) => (base(cpu, w) + b(cpu, w)) >>> 0;
const displacedUpdate: Address = (cpu, w) => (a(cpu, w) + signed(w)) >>> 0;
const indexedUpdate: Address = (cpu, w) => (a(cpu, w) + b(cpu, w)) >>> 0;

const reverse16 = (value: number): number => ((value & 0xff) << 8) | ((value >>> 8) & 0xff);
const reverse32 = (value: number): number => (reverse16(value) << 16) | reverse16(value >>> 16);

function loadUpdate(cpu: Processor, word: number, address: number, size: AccessSize, algebraic = false): void {
  const loaded = cpu.load(address, size);
  const value = algebraic ? signed(loaded) : loaded;
  // Whichever of the two is r1 goes first, since that write may be refused.
  if (rt(word) === 1) cpu.set(1, value);
  if (ra(word) !== rt(word)) cpu.set(ra(word), address);
  if (rt(word) !== 1) cpu.set(rt(word), value);
}

function storeUpdate(cpu: Processor, word: number, address: number, size: AccessSize): void {
  const value = s(cpu, word);
  // A push past the limit is an overflow, though no memory lies below the stack cache.
  if (ra(word) === 1) cpu.coprocessor?.watchStackPointer(cpu, address);
  cpu.checkAddress(address, size, PAGE.writable);
  cpu.set(ra(word), address);
  cpu.store(address, size, value);
}

/** The `index`th word of the `length` bytes at `address`, padded with zeros. */
function stringWord(cpu: Processor, address: number, length: number, index: number): number {
  let value = 0;
  for (let i = 4 * index; i < 4 * index + 4; i++)
    value = (value << 8) | (i < length ? cpu.memory.read8(address + i) : 0);
  return value;
}

/** Fills registers from `first` on, wrapping from r31 to r0. */
function loadString(cpu: Processor, first: number, address: number, length: number): void {
  if (length === 0) return;
  cpu.checkAddress(address, length);
  const count = (length + 3) >> 2;
  const stackPointer = (1 - first) & 31;
  if (stackPointer < count) cpu.set(1, stringWord(cpu, address, length, stackPointer));
  for (let i = 0; i < count; i++) {
    if (i !== stackPointer) cpu.set((first + i) & 31, stringWord(cpu, address, length, i));
  }
}

function storeString(cpu: Processor, first: number, address: number, length: number): void {
  if (length === 0) return;
  cpu.beginStore(address, length);
  for (let i = 0; i < length; i++)
    cpu.memory.write8(address + i, cpu.state[(first + (i >> 2)) & 31] >> (24 - 8 * (i & 3)));
}

function reservable(cpu: Processor, word: number): number {
  const address = indexed(cpu, word);
  return address % 4 === 0 ? address : cpu.stop('illegal-instruction');
}

/** With one processor and coherent caches, ordering and hints have no effect, and no address of theirs is wild. */
const noEffect: Execute = () => {};

export const STORAGE = {
  lbz: (cpu, w) => cpu.set(rt(w), cpu.load(displaced(cpu, w), 1)),
  lbzx: (cpu, w) => cpu.set(rt(w), cpu.load(indexed(cpu, w), 1)),
  lbzu: (cpu, w) => loadUpdate(cpu, w, displacedUpdate(cpu, w), 1),
  lbzux: (cpu, w) => loadUpdate(cpu, w, indexedUpdate(cpu, w), 1),
  lhz: (cpu, w) => cpu.set(rt(w), cpu.load(displaced(cpu, w), 2)),
  lhzx: (cpu, w) => cpu.set(rt(w), cpu.load(indexed(cpu, w), 2)),
  lhzu: (cpu, w) => loadUpdate(cpu, w, displacedUpdate(cpu, w), 2),
  lhzux: (cpu, w) => loadUpdate(cpu, w, indexedUpdate(cpu, w), 2),
  lha: (cpu, w) => cpu.set(rt(w), signed(cpu.load(displaced(cpu, w), 2))),
  lhax: (cpu, w) => cpu.set(rt(w), signed(cpu.load(indexed(cpu, w), 2))),
  lhau: (cpu, w) => loadUpdate(cpu, w, displacedUpdate(cpu, w), 2, true),
  lhaux: (cpu, w) => loadUpdate(cpu, w, indexedUpdate(cpu, w), 2, true),
  lwz: (cpu, w) => cpu.set(rt(w), cpu.load(displaced(cpu, w), 4)),
  lwzx: (cpu, w) => cpu.set(rt(w), cpu.load(indexed(cpu, w), 4)),
  lwzu: (cpu, w) => loadUpdate(cpu, w, displacedUpdate(cpu, w), 4),
  lwzux: (cpu, w) => loadUpdate(cpu, w, indexedUpdate(cpu, w), 4),
  lhbrx: (cpu, w) => cpu.set(rt(w), reverse16(cpu.load(indexed(cpu, w), 2))),
  lwbrx: (cpu, w) => cpu.set(rt(w), reverse32(cpu.load(indexed(cpu, w), 4))),
  lmw: (cpu, w) => loadString(cpu, rt(w), displaced(cpu, w), 4 * (32 - rt(w))),
  lswi: (cpu, w) => loadString(cpu, rt(w), base(cpu, w) >>> 0, extract(NB, w)),
  lswx: (cpu, w) => loadString(cpu, rt(w), indexed(cpu, w), cpu.state[XER] & XER_BITS.byteCount),

  stb: (cpu, w) => cpu.store(displaced(cpu, w), 1, s(cpu, w)),
  stbx: (cpu, w) => cpu.store(indexed(cpu, w), 1, s(cpu, w)),
  stbu: (cpu, w) => storeUpdate(cpu, w, displacedUpdate(cpu, w), 1),
  stbux: (cpu, w) => storeUpdate(cpu, w, indexedUpdate(cpu, w), 1),
  sth: (cpu, w) => cpu.store(displaced(cpu, w), 2, s(cpu, w)),
  sthx: (cpu, w) => cpu.store(indexed(cpu, w), 2, s(cpu, w)),
  sthu: (cpu, w) => storeUpdate(cpu, w, displacedUpdate(cpu, w), 2),
  sthux: (cpu, w) => storeUpdate(cpu, w, indexedUpdate(cpu, w), 2),
  stw: (cpu, w) => cpu.store(displaced(cpu, w), 4, s(cpu, w)),
  stwx: (cpu, w) => cpu.store(indexed(cpu, w), 4, s(cpu, w)),
  stwu: (cpu, w) => storeUpdate(cpu, w, displacedUpdate(cpu, w), 4),
  stwux: (cpu, w) => storeUpdate(cpu, w, indexedUpdate(cpu, w), 4),
  sthbrx: (cpu, w) => cpu.store(indexed(cpu, w), 2, reverse16(s(cpu, w))),
  stwbrx: (cpu, w) => cpu.store(indexed(cpu, w), 4, reverse32(s(cpu, w))),
  stmw: (cpu, w) => storeString(cpu, rt(w), displaced(cpu, w), 4 * (32 - rt(w))),
  stswi: (cpu, w) => storeString(cpu, rt(w), base(cpu, w) >>> 0, extract(NB, w)),
  stswx: (cpu, w) => storeString(cpu, rt(w), indexed(cpu, w), cpu.state[XER] & XER_BITS.byteCount),

  lwarx: (cpu, w) => {
    const address = reservable(cpu, w);
    cpu.set(rt(w), cpu.load(address, 4));
    cpu.reservation = address;
  },
  'stwcx.': (cpu, w) => {
    const address = reservable(cpu, w);
    const holds = cpu.reservation === address;
    if (holds) cpu.store(address, 4, s(cpu, w));
    cpu.setConditionField(0, (holds ? 2 : 0) | (cpu.state[XER] >>> 31));
    cpu.reservation = undefined;
  },

  dcbz: (cpu, w) => {
    const block = (indexed(cpu, w) & -CACHE_BLOCK_BYTES) >>> 0;
    cpu.beginStore(block, CACHE_BLOCK_BYTES);
    const first = cpu.memory.indexOf(block);
    cpu.memory.words.fill(0, first, first + CACHE_BLOCK_BYTES / 4);
  },
  dcbf: noEffect,
  dcbst: noEffect,
  dcbt: noEffect,
  dcbtst: noEffect,
  icbi: noEffect,
  sync: noEffect,
  isync: noEffect,
  eieio: noEffect,
} satisfies Record<string, Execute>;
