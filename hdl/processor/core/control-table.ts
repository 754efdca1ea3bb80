/**
 * One row of controls for each instruction. A row says only what the instruction table does not: where operands come
 * from, which register is written and which variants exist all follow from that table, unless a row overrides them.
 */
import type { Mnemonic } from '../architecture/instructions.ts';
import type { ControlRow } from './controls.ts';

const subtract: ControlRow = { invertsA: true, carryIn: 'one' };
const carrying: ControlRow = { setsCarry: true };
const extended: ControlRow = { setsCarry: true, carryIn: 'carry' };
const record: ControlRow = { condition: 'record' };
const signed: ControlRow = { signed: true };
const compare: ControlRow = { ...subtract, condition: 'compare' };
const product: ControlRow = { result: 'product', signed: true };
const rotate: ControlRow = { result: 'shift' };
const updates: ControlRow = { updates: true };
const reversed: ControlRow = { reversed: true };
const hint: ControlRow = { a: 'zero', b: 'zero' };

const logic = (operation: ControlRow['logic']): ControlRow => ({ result: 'logic', logic: operation });
const conditionLogic = (operation: ControlRow['logic']): ControlRow => ({
  result: 'conditionBit',
  logic: operation,
  condition: 'bit',
});
const load = (size: ControlRow['size']): ControlRow => ({ command: 'load', size });
const store = (size: ControlRow['size']): ControlRow => ({ command: 'store', size, s: 'data' });
const storeUpdate = (size: ControlRow['size']): ControlRow => ({ ...store(size), ...updates, destination: 'ra' });
const block = (command: ControlRow['command']): ControlRow => ({ command, span: 'block' });

export const CONTROL_TABLE: Readonly<Record<Mnemonic, ControlRow>> = {
  addi: {},
  addis: {},
  addic: carrying,
  'addic.': { ...carrying, ...record },
  subfic: { ...subtract, ...carrying },
  mulli: product,
  add: {},
  addc: carrying,
  adde: extended,
  subf: subtract,
  subfc: { ...subtract, ...carrying },
  subfe: { ...subtract, ...extended },
  addme: { ...extended, b: 'ones' },
  addze: extended,
  subfme: { ...subtract, ...extended, b: 'ones' },
  subfze: { ...subtract, ...extended },
  neg: subtract,
  mullw: product,
  mulhw: { ...product, upperProduct: true },
  mulhwu: { result: 'product', upperProduct: true },
  divw: { result: 'quotient', ...signed },
  divwu: { result: 'quotient' },

  cmpi: { ...compare, ...signed },
  cmpli: compare,
  cmp: { ...compare, ...signed },
  cmpl: compare,
  twi: { ...subtract, stop: 'comparison' },
  tw: { ...subtract, stop: 'comparison' },

  'andi.': { ...logic('and'), ...record },
  'andis.': { ...logic('and'), ...record, b: 'high' },
  ori: logic('or'),
  oris: { ...logic('or'), b: 'high' },
  xori: logic('xor'),
  xoris: { ...logic('xor'), b: 'high' },
  and: logic('and'),
  andc: logic('andc'),
  or: logic('or'),
  orc: logic('orc'),
  xor: logic('xor'),
  nand: logic('nand'),
  nor: logic('nor'),
  eqv: logic('eqv'),
  extsb: { result: 'extend', size: 'byte' },
  extsh: { result: 'extend', size: 'half' },
  cntlzw: { result: 'leadingZeros' },

  rlwinm: rotate,
  rlwimi: { ...rotate, a: 'register' },
  rlwnm: rotate,
  slw: { ...rotate, shift: 'left' },
  srw: { ...rotate, shift: 'right' },
  sraw: { ...rotate, shift: 'right', ...signed, ...carrying },
  srawi: { ...rotate, shift: 'right', ...signed, ...carrying },

  lbz: load('byte'),
  lbzu: { ...load('byte'), ...updates },
  lbzx: load('byte'),
  lbzux: { ...load('byte'), ...updates },
  lhz: load('half'),
  lhzu: { ...load('half'), ...updates },
  lhzx: load('half'),
  lhzux: { ...load('half'), ...updates },
  lha: { ...load('half'), ...signed },
  lhau: { ...load('half'), ...signed, ...updates },
  lhax: { ...load('half'), ...signed },
  lhaux: { ...load('half'), ...signed, ...updates },
  lwz: load('word'),
  lwzu: { ...load('word'), ...updates },
  lwzx: load('word'),
  lwzux: { ...load('word'), ...updates },
  lhbrx: { ...load('half'), ...reversed },
  lwbrx: { ...load('word'), ...reversed },
  lwarx: { ...load('word'), reservation: true },
  lmw: { ...load('word'), span: 'multiple' },
  lswi: { ...load('byte'), span: 'string' },
  lswx: { ...load('byte'), span: 'countedString' },

  stb: store('byte'),
  stbu: storeUpdate('byte'),
  stbx: store('byte'),
  stbux: storeUpdate('byte'),
  sth: store('half'),
  sthu: storeUpdate('half'),
  sthx: store('half'),
  sthux: storeUpdate('half'),
  stw: store('word'),
  stwu: storeUpdate('word'),
  stwx: store('word'),
  stwux: storeUpdate('word'),
  sthbrx: { ...store('half'), ...reversed },
  stwbrx: { ...store('word'), ...reversed },
  'stwcx.': { ...store('word'), reservation: true, condition: 'reservation' },
  stmw: { ...store('word'), span: 'multiple' },
  stswi: { ...store('byte'), span: 'string' },
  stswx: { ...store('byte'), span: 'countedString' },

  b: { branch: 'always', result: 'link' },
  bc: { branch: 'conditional', result: 'link' },
  bclr: { branch: 'lr', result: 'link' },
  bcctr: { branch: 'ctr', result: 'link' },
  sc: { stop: 'systemCall' },

  crand: conditionLogic('and'),
  crandc: conditionLogic('andc'),
  creqv: conditionLogic('eqv'),
  crnand: conditionLogic('nand'),
  crnor: conditionLogic('nor'),
  cror: conditionLogic('or'),
  crorc: conditionLogic('orc'),
  crxor: conditionLogic('xor'),
  mcrf: { result: 'conditionField', condition: 'field' },
  mcrxr: { result: 'exceptions', condition: 'field' },
  mfcr: { result: 'conditions' },
  mtcrf: { s: 'data', condition: 'fields' },
  mfspr: { result: 'special' },
  mtspr: { s: 'data', setsSpecial: true },
  mftb: { result: 'special' },

  sync: {},
  eieio: {},
  isync: { branch: 'next' },
  dcbf: block('clean'),
  dcbst: block('clean'),
  dcbt: hint,
  dcbtst: hint,
  dcbz: block('store'),
  icbi: block('invalidate'),

  stwt: { ...store('word'), check: 'eviction' },
  guard: { s: 'data', check: 'eviction' },
  pop: { s: 'data', check: 'eviction', destination: 'stack' },
  popr: { s: 'data', check: 'result', destination: 'stack' },
  claim: { check: 'claim' },
  stwtx: { ...store('word'), check: 'eviction' },
  cmpid: { ...compare, ...signed, check: 'identity' },
  mark: { check: 'mark' },
  capture: { check: 'capture' },
  throw: { a: 'zero', check: 'throw' },
  rfi: { branch: 'special', special: 'srr0' },

  udi: { result: 'unit' },
};
