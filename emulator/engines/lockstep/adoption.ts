/** Lets the model follow a routine that a module has replaced, of which it knows nothing. */
import { STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { OBJECT_ALIGNMENT, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { IsaEngine } from '../isa.ts';
import { Damage, hex } from './continuation.ts';
import { checkContract } from './contract.ts';
import type { Effects } from './effects.ts';
import type { State } from './live-data.ts';

const markIndex = (address: number): number => Math.floor((address - STACK_ADDRESS) / OBJECT_ALIGNMENT);

/** How a machine's memory differs from the model's: words by their addresses, and marks by their indices. */
interface Differences {
  readonly words: Map<number, number>;
  readonly marks: Map<number, number>;
}

const noDifferences = (): Differences => ({ words: new Map(), marks: new Map() });

/** It is made just before the model runs its own routine for the trap, and keeps what that overwrites. */
export class Adoption {
  readonly #isa: IsaEngine;
  readonly #overwritten = noDifferences();
  readonly #before: State;

  constructor(isa: IsaEngine) {
    const { pc, lr, registers } = isa.model;
    this.#isa = isa;
    this.#before = this.#state({ pc, lr, registers: registers.slice() }, this.#overwritten);
  }

  /** The model is about to store a word here. It changes a mark only after a store to the same doubleword. */
  storing(address: number): void {
    const { words, marks } = this.#overwritten;
    const index = markIndex(address);
    if (!words.has(address)) words.set(address, this.#isa.memory.read32(address));
    if (index >= 0 && !marks.has(index)) marks.set(index, this.#isa.arena.marks[index]);
  }

  /**
   * Gives the model the hardware's result. It answers false, and changes nothing, if even the model's own breaks the
   * contract, as in a program that has no tables. The two are then to be compared word for word.
   * @throws Damage if only the hardware's breaks it.
   */
  adopt({ onward, heapPointer, lr, registers, stores, marks: markings }: Effects): boolean {
    const { model, memory, arena } = this.#isa;
    if (heapPointer !== registers[REGISTERS.heapPointer]) throw new Damage('did not write `hp` back to r31');
    const [words, marks] = [new Map(this.#overwritten.words), new Map(this.#overwritten.marks)];
    const written = stores.filter((_, i) => i % 3 === 0);
    written.forEach((address, i) => words.set(address, stores[3 * i + 1]));
    for (let i = 0; i < markings.length; i += 2) marks.set(markIndex(markings[i]), markings[i + 1]);
    const agrees =
      onward === model.pc &&
      lr === model.lr &&
      registers.every((value, number) => value === model.registers[number]) &&
      [...words].every(([address, word]) => word === memory.read32(address)) &&
      [...marks].every(([index, mark]) => mark === arena.marks[index]);
    if (agrees) return true;

    const damage = this.#damageIn(this.#state({ pc: onward, lr, registers }, { words, marks }), written);
    if (damage) {
      const own = this.#state({ pc: model.pc, lr: model.lr, registers: model.registers }, noDifferences());
      if (this.#damageIn(own, [])) return false;
      throw damage;
    }
    for (const [address, word] of words) memory.write32(address, word);
    for (const [index, mark] of marks) arena.marks[index] = mark;
    model.registers.set(registers);
    model.lr = lr;
    model.pc = onward;
    return true;
  }

  #damageIn(after: State, written: readonly number[]): Damage | undefined {
    const { pending, special } = this.#isa.coprocessor!;
    const { stackCacheBytes: stackBytes } = this.#isa.parameters;
    try {
      checkContract({ trap: pending!, before: this.#before, after, written, base: special.stackBase, stackBytes });
      return undefined;
    } catch (error) {
      if (error instanceof Damage) return error;
      throw error;
    }
  }

  #state(registers: Pick<State, 'pc' | 'lr' | 'registers'>, { words, marks }: Differences): State {
    const { memory, arena, parameters } = this.#isa;
    const isMarked = (address: number): boolean =>
      (marks.get(markIndex(address)) ?? arena.marks[markIndex(address)]) === 1;
    return {
      ...registers,
      isMarked: parameters.units.forwarding ? isMarked : undefined,
      read(address) {
        if (!memory.contains(address, WORD_BYTES))
          throw new Damage(`left a pointer to the wild address ${hex(address)}`);
        return words.get(address) ?? memory.read32(address);
      },
    };
  }
}
