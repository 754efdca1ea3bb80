/** The codes of DWARF that we read or write (§7). */

/** `DW_LNS`. */
export const LINE = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  setColumn: 5,
  negateStatement: 6,
  constantAddPc: 8,
  fixedAdvancePc: 9,
  setPrologueEnd: 10,
} as const;

/** `DW_LNE`. */
export const EXTENDED_LINE = { endSequence: 1, setAddress: 2 } as const;

/** `DW_LNCT`. */
export const LINE_CONTENT = { path: 1, directory: 2 } as const;

/** `DW_FORM`. */
export const FORM = {
  address: 0x01,
  data2: 0x05,
  data4: 0x06,
  data8: 0x07,
  string: 0x08,
  block: 0x09,
  data1: 0x0b,
  stringOffset: 0x0e,
  unsigned: 0x0f,
  reference4: 0x13,
  sectionOffset: 0x17,
  expression: 0x18,
  flagPresent: 0x19,
  data16: 0x1e,
  lineStringOffset: 0x1f,
} as const;

/** `DW_CFA`. The last three have an operand in their low six bits. */
export const FRAME = {
  nop: 0x00,
  advance1: 0x02,
  advance2: 0x03,
  advance4: 0x04,
  offsetExtended: 0x05,
  restoreExtended: 0x06,
  undefined: 0x07,
  sameValue: 0x08,
  register: 0x09,
  rememberState: 0x0a,
  restoreState: 0x0b,
  define: 0x0c,
  defineRegister: 0x0d,
  defineOffset: 0x0e,
  defineExpression: 0x0f,
  offsetExtendedSigned: 0x11,
  valueExpression: 0x16,
  argumentsSize: 0x2e,
  advance: 0x40,
  offset: 0x80,
  restore: 0xc0,
} as const;

/** What marks a CIE, the entry that others share, in `.debug_frame`. In `.eh_frame` it is 0. */
export const COMMON_ENTRY = 0xffff_ffff;

/** `DW_OP`. */
export const OPERATION = {
  address: 0x03,
  load: 0x06,
  constant: 0x11,
  minus: 0x1c,
  plus: 0x22,
  branch: 0x28,
  skip: 0x2f,
  register: 0x92,
} as const;

/** The link register's number in the PowerPC ABI. A general register has its own. */
export const LINK_COLUMN = 108;
