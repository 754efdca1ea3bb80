/** The registers as gdb numbers and names them. */
import { STATE_PLACES, type Registers } from '../../emulator/engines/registers.ts';
import { SPECIAL_REGISTERS, XER_MASK } from '../../hdl/processor/architecture/special-registers.ts';

/** gdb insists on `msr`, which this processor lacks. Its value is reported as unavailable. */
const CORE = [...Array.from({ length: 32 }, (_, number) => `r${number}`), 'pc', 'msr', 'cr', 'lr', 'ctr', 'xer'];

const TYPES: Readonly<Record<string, string>> = { pc: 'code_ptr', lr: 'code_ptr', srr0: 'code_ptr' };

/** In the order of their numbers. */
export function registerNames({ special }: Registers): string[] {
  return [...CORE, ...Object.keys(special ?? {})];
}

/** The target description of gdb's manual, appendix G. */
export function describeTarget(names: readonly string[]): string {
  const feature = (name: string, members: readonly string[], extra = ''): string[] => [
    `<feature name="${name}">`,
    ...members.map((member) => `<reg name="${member}" bitsize="32" type="${TYPES[member] ?? 'uint32'}"${extra}/>`),
    '</feature>',
  ];
  const others = names.slice(CORE.length);
  return [
    '<?xml version="1.0"?>',
    '<target version="1.0">',
    '<architecture>powerpc:common</architecture>',
    '<osabi>none</osabi>',
    ...feature('org.gnu.gdb.power.core', CORE),
    // gdb must not write them back after it has called a procedure.
    ...(others.length > 0 ? feature('flophouse.coprocessor', others, ' save-restore="no"') : []),
    '</target>',
  ].join('\n');
}

/** Gives nothing unless a program could write that register too. */
export function withRegister(registers: Registers, name: string, value: number): Registers | undefined {
  if (name === 'pc') return { ...registers, pc: value - (value % 4) };
  if (name in STATE_PLACES) {
    return { ...registers, state: registers.state.with(STATE_PLACES[name], name === 'xer' ? value & XER_MASK : value) };
  }
  const { writable } = SPECIAL_REGISTERS[name as keyof typeof SPECIAL_REGISTERS] ?? {};
  return writable ? { ...registers, special: { ...registers.special!, [name]: value } } : undefined;
}
