/** Finds the instruction of the user's on whose behalf the library is running. */
import { rowIndex } from '../../hdl/processor/architecture/decoding.ts';
import { ROWS } from '../../hdl/processor/architecture/encoding.ts';
import { MEMORY_MAP, TABLE_OFFSETS } from '../../hdl/processor/architecture/memory-map.ts';
import type { TrapCause } from '../../hdl/processor/architecture/traps.ts';
import type { Processor } from '../model/processor.ts';

/** A call that a continuation abandons never returns, so past this many the older half of a site's are forgotten. */
const MOST_CALLS = 1 << 20;

const CAN_RETURN = ROWS.map(({ mnemonic }) => mnemonic === 'bclr' || mnemonic === 'bcctr');

/**
 * The origin is the user's instruction that ran last, but for one thing: when a call by the library returns, the origin
 * goes back to what it was. So the pairs that `map` makes come from the call of `map`, not from the procedure it applies.
 */
export class Origins {
  readonly #locate: (pc: number) => boolean;
  /** What that has answered, by instruction of the text: 1 for the user's and -1 for any other. */
  readonly #owners = new Int8Array(TABLE_OFFSETS.frames / 4);
  /** By return address, the origins of the library's calls that are under way. Frames move, but these do not. */
  readonly #calls = new Map<number, (number | undefined)[]>();
  #origin: number | undefined;

  constructor(isUsers: (pc: number) => boolean) {
    this.#locate = isUsers;
  }

  /** For the instruction of the present step. The runtime's own work, such as its start, has only itself. */
  of(pc: number): number {
    return this.#isUsers(pc) ? pc : (this.#origin ?? pc);
  }

  retired(cpu: Processor, pc: number): void {
    const isUsers = this.#isUsers(pc);
    if (isUsers) this.#origin = pc;
    if (cpu.pc === pc + 4) return;
    if (cpu.lr !== pc + 4) {
      if (CAN_RETURN[rowIndex(cpu.memory.read32(pc))]) this.#returnTo(cpu.pc);
    } else if (!isUsers) {
      const calls = this.#calls.get(cpu.lr) ?? [];
      if (calls.push(this.#origin) > MOST_CALLS) calls.splice(0, MOST_CALLS / 2);
      this.#calls.set(cpu.lr, calls);
    }
  }

  trapped(cpu: Processor, pc: number, cause: TrapCause): void {
    if (this.#isUsers(pc)) this.#origin = pc;
    // Microcode makes the return of an underflow or a throw itself.
    if (cpu.pc !== pc && cpu.pc !== pc + 4) this.#returnTo(cpu.pc);
    // Under `stack-heap` the handler will go on at a twin of the return point, which LR still holds.
    if (cause === 'underflow') this.#returnTo(cpu.lr);
  }

  #isUsers(pc: number): boolean {
    return (this.#owners[(pc - MEMORY_MAP.text) >> 2] ||= this.#locate(pc) ? 1 : -1) === 1;
  }

  #returnTo(address: number): void {
    const calls = this.#calls.get(address);
    if (calls?.length) this.#origin = calls.pop();
  }
}
