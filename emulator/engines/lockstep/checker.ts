import { disassemble, hexWord } from '../../../hdl/processor/architecture/disassemble.ts';
import { extract, RT, SPR } from '../../../hdl/processor/architecture/fields.ts';
import { SPECIAL_REGISTERS } from '../../../hdl/processor/architecture/special-registers.ts';
import type { TrapCause } from '../../../hdl/processor/architecture/traps.ts';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { describeStop, type Stop } from '../../model/stop.ts';
import type { IsaEngine, Observer } from '../isa.ts';
import { Adoption } from './adoption.ts';
import { Damage, hex } from './continuation.ts';
import type { Effects } from './effects.ts';

/** The hardware and the instruction-level model disagree, or a replaced routine has broken its contract. */
export class Divergence extends UserError {
  override name = 'Divergence';
  readonly cycle: number;

  constructor({ cycle, pc, word }: Pick<Effects, 'cycle' | 'pc' | 'word'>, difference: string) {
    const instruction = `\`${disassemble(word, pc).replace(/ +/, ' ')}\` at ${hex(pc)}`;
    super(`lockstep difference in cycle ${cycle}, ${instruction}: ${difference}`);
    this.cycle = cycle;
  }
}

/** The bits of a word that each set of lanes covers. */
const LANE_MASKS = Int32Array.from({ length: 16 }, (_, lanes) =>
  [0, 1, 2, 3].reduce((mask, lane) => mask | (((lanes >> lane) & 1) * (0xff << (8 * lane))), 0),
);

/** Steps the model once for each thing that the hardware completes, and compares all that either changed. */
export class Checker {
  readonly #isa: IsaEngine;
  readonly #effects: Effects;
  readonly #replaced: readonly TrapCause[];
  readonly #observers: readonly Observer[];
  /** The address and size of each of the model's stores in this step. */
  readonly #stores: number[] = [];
  /** While the model takes a trap whose routine has been replaced. */
  #adoption: Adoption | undefined;

  constructor(isa: IsaEngine, effects: Effects, replaced: readonly TrapCause[], observers: readonly Observer[]) {
    this.#isa = isa;
    this.#effects = effects;
    this.#replaced = replaced;
    this.#observers = observers;
    isa.model.onStore = (address, size) => {
      this.#stores.push(address, size);
      this.#adoption?.storing(address);
    };
    // The model has no clock, so it reads whatever the hardware did.
    isa.model.timeBase = () => {
      const { word, written, registers, cycle } = effects;
      const read = written === 0 ? cycle : registers[extract(RT, word)];
      return extract(SPR, word) === SPECIAL_REGISTERS.tbu.number && written !== 0 ? read * 2 ** 32 : read;
    };
  }

  step(): void {
    const isa = this.#isa;
    const { pc, trap } = this.#effects;
    if (pc !== isa.model.pc) this.#differ('the address', hex(pc), hex(isa.model.pc));
    if (trap && this.#replaced.includes(trap)) this.#adoption = new Adoption(isa);
    const stop = isa.step();
    if (stop || trap !== isa.lastTrap)
      this.#differ('the outcome', outcome(undefined, trap), outcome(stop, isa.lastTrap));
    const adopted = this.#adoption && this.#adopt(this.#adoption);
    this.compareRegisters(trap ? -1 : this.#effects.written | isa.model.written);
    if (adopted) this.#stores.length = 0;
    else if (this.#stores.length > 0 || this.#effects.stores.length > 0) this.#compareStores();
    for (const observer of this.#observers) {
      if (trap) observer.trapped(isa, pc, trap);
      else observer.retired(isa, pc);
    }
  }

  /** The hardware has stopped, so the model must stop next, and in the same way. */
  stop(stop: Stop, cycle: number): void {
    Object.assign(this.#effects, { cycle, pc: stop.pc, word: stop.word });
    const own = this.#isa.step();
    const same = own?.reason === stop.reason && own.pc === stop.pc && own.address === stop.address;
    if (!same) this.#differ('the outcome', outcome(stop, undefined), outcome(own, this.#isa.lastTrap));
    // The board's guard sees a store only as it is made, and what a routine has done before a wild address is not
    // specified. Anything else must have done nothing.
    const byGuard = this.#isa.parameters.guarded && stop.reason === 'wild-address';
    if (!byGuard && this.#effects.trap === undefined && this.#effects.stores.length > 0) this.#compareStores();
  }

  /** Compares the special registers, and each general one whose bit is set. */
  compareRegisters(which: number): void {
    const { model } = this.#isa;
    const effects = this.#effects;
    for (let left = which; left !== 0; left &= left - 1) {
      const n = 31 - Math.clz32(left & -left);
      if (effects.registers[n] !== model.registers[n]) this.#compare(`r${n}`, effects.registers[n], model.registers[n]);
    }
    this.#compare('CR', effects.cr, model.cr);
    this.#compare('XER', effects.xer, model.xer);
    this.#compare('LR', effects.lr, model.lr);
    this.#compare('CTR', effects.ctr, model.ctr);
  }

  #adopt(adoption: Adoption): boolean {
    this.#adoption = undefined;
    try {
      return adoption.adopt(this.#effects);
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      throw new Divergence(this.#effects, `the routine for its ${this.#effects.trap} trap ${error.message}`);
    }
  }

  #compareStores(): void {
    const { memory } = this.#isa;
    const [ours, theirs] = [this.#stores, this.#effects.stores];
    const oneWord = ours.length === 2 && theirs.length === 3 && ours[1] === 4 && theirs[2] === 15;
    if (!oneWord || ours[0] !== theirs[0] || memory.read32(ours[0]) !== theirs[1]) this.#compareEachWord();
    ours.length = 0;
  }

  /** Order does not matter, and nor does a value that is later overwritten. */
  #compareEachWord(): void {
    const [ours, theirs] = [this.#stores, this.#effects.stores];
    const words = new Map<number, { value: number; mask: number; modelMask: number }>();
    const wordAt = (address: number): { value: number; mask: number; modelMask: number } =>
      words.get(address) ?? words.set(address, { value: 0, mask: 0, modelMask: 0 }).get(address)!;
    for (let i = 0; i < theirs.length; i += 3) {
      const [word, mask] = [wordAt(theirs[i]), LANE_MASKS[theirs[i + 2]]];
      word.value = (word.value & ~mask) | (theirs[i + 1] & mask);
      word.mask |= mask;
    }
    for (let i = 0; i < ours.length; i += 2) {
      for (let at = ours[i]; at < ours[i] + ours[i + 1]; at++)
        wordAt(at - (at & 3)).modelMask |= LANE_MASKS[8 >> (at & 3)];
    }
    for (const [address, { value, mask, modelMask }] of words) {
      const expected = this.#isa.memory.read32(address);
      if (mask !== modelMask || value !== (expected & mask)) {
        this.#differ(`the word at ${hex(address)}`, stored(value, mask), stored(expected, modelMask));
      }
    }
  }

  #compare(what: string, hardware: number, model: number): void {
    if (hardware !== model) this.#differ(what, hex(hardware), hex(model));
  }

  #differ(what: string, hardware: string, model: string): never {
    const { trap } = this.#effects;
    const after = trap && what !== 'the outcome' ? `after its ${trap} trap, ` : '';
    throw new Divergence(this.#effects, `${after}${what} is ${hardware} in the hardware and ${model} in the model`);
  }
}

function outcome(stop: Stop | undefined, trap: string | undefined): string {
  return stop ? `a stop (${describeStop(stop)})` : trap ? `a trap (${trap})` : 'to retire';
}

/** A word with dots for the bytes that were not written. */
function stored(value: number, mask: number): string {
  if (mask === 0) return 'not written';
  return `0x${[...hexWord(value)].map((digit, i) => (mask << (4 * i) < 0 ? digit : '.')).join('')}`;
}
