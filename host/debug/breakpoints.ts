/** Breakpoints and watchpoints. They are kept here and not in the program's memory, so they disturb no cache. */
import { XER } from '../../emulator/model/processor.ts';
import { decode } from '../../hdl/processor/architecture/decoding.ts';
import { XER_BITS } from '../../hdl/processor/architecture/special-registers.ts';
import type { Debuggee, Goal } from './debuggee.ts';

/** As a stop reply names them. */
export type WatchKind = 'watch' | 'rwatch' | 'awatch';

export interface Watchpoint {
  readonly kind: WatchKind;
  readonly address: number;
  readonly length: number;
}

interface Access {
  readonly address: number;
  readonly length: number;
  readonly loads: boolean;
}

export class Breakpoints {
  readonly addresses = new Set<number>();
  readonly watchpoints = new Map<string, Watchpoint>();
  /** The watchpoint that met the latest goal, if one did. */
  hit: Watchpoint | undefined;

  get isEmpty(): boolean {
    return this.addresses.size + this.watchpoints.size === 0;
  }

  /**
   * A watchpoint is met once its instruction is complete. Any change of a value meets it, so it sees the stores of
   * microcode and of system calls too. An access that changes nothing is seen only if an instruction makes it.
   */
  goal(debuggee: Debuggee): Goal {
    const watchpoints = [...this.watchpoints.values()];
    const read = ({ address, length }: Watchpoint): Uint8Array => debuggee.memory.readBytes(address, length);
    const values = watchpoints.map(read);
    const watchesAccesses = watchpoints.some(({ kind }) => kind !== 'watch');
    let access = watchesAccesses ? accessAt(debuggee, debuggee.registers().pc) : undefined;
    const isMet = (watchpoint: Watchpoint, i: number): boolean => {
      const { kind, address, length } = watchpoint;
      const isTouched = access && access.address < address + length && address < access.address + access.length;
      if (kind === 'rwatch') return !!isTouched && access!.loads;
      return (kind === 'awatch' && isTouched) || read(watchpoint).some((byte, j) => byte !== values[i][j]);
    };
    this.hit = undefined;
    return ({ outcome, arrival }) => {
      if (outcome !== undefined && outcome !== 'retired') access = undefined;
      if (arrival === undefined) return false;
      this.hit = watchpoints.find(isMet);
      if (watchesAccesses) access = accessAt(debuggee, arrival);
      return this.hit !== undefined || this.addresses.has(arrival);
    };
  }
}

/** The bytes that the next instruction will load or store. */
function accessAt(debuggee: Debuggee, pc: number): Access | undefined {
  const { memory } = debuggee;
  const decoded = memory.contains(pc, 4) ? decode(Buffer.from(memory.readBytes(pc, 4)).readUInt32BE()) : undefined;
  if (!decoded?.row.access) return undefined;
  const { row, operands } = decoded;
  const { state } = debuggee.registers();
  const terms = row.operands.map(({ kind }, i) => {
    if (kind === 'displacement') return operands[i];
    return i > 0 && (kind === 'register' || (kind === 'base' && operands[i] !== 0)) ? state[operands[i]] : 0;
  });
  const [, verb, width] = /^(l|st)(sw.|.)/.exec(row.mnemonic)!;
  const several = { m: 4 * (32 - operands[0]), swi: operands[2], swx: state[XER] & XER_BITS.byteCount };
  const length = { b: 1, h: 2, ...several }[width] ?? 4;
  return { address: terms.reduce((sum, term) => sum + term) >>> 0, length, loads: verb === 'l' };
}
