/** The general registers and the link register, with what each is for. */
import type { Engine } from '../../../emulator/engines/engine.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { HANDLER_REGISTERS, PROGRAM_REGISTERS } from '../../scheme/compiler/codegen/conventions.ts';
import { emptyTrack, record, type Register, type Value } from './film.ts';
import type { Reading, Words } from './words.ts';

type Role = Pick<Register, 'drawn' | 'purpose'> & { readonly reading?: Reading };

const STACK_POINTER: Role = { reading: 'address', purpose: 'the top of the stack' };

const SCHEME_ROLES: Readonly<Record<number, Role>> = {
  ...Object.fromEntries(PROGRAM_REGISTERS.map((number) => [number, { drawn: 'when used' }])),
  ...Object.fromEntries(HANDLER_REGISTERS.map((number) => [number, { drawn: 'when used', purpose: "a handler's" }])),
  [REGISTERS.stack]: STACK_POINTER,
  [REGISTERS.statics]: { reading: 'address', purpose: 'the globals' },
  [REGISTERS.continuation]: { reading: 'link', drawn: 'when used', purpose: 'the youngest frame in the heap' },
  [REGISTERS.stackBase]: { reading: 'address', purpose: "the stack's bound" },
  [REGISTERS.heapLimit]: { reading: 'address', purpose: "the heap's limit" },
  [REGISTERS.heapPointer]: { reading: 'address', purpose: 'the next free word of the heap' },
};

export class Registers {
  readonly bits: Uint32Array;
  readonly #words: Words;
  readonly #roles: readonly Role[];
  readonly #tracks = Array.from({ length: 32 }, emptyTrack<Value>);
  readonly #link = emptyTrack<Value>();

  constructor(engine: Engine, words: Words, isScheme: boolean) {
    this.bits = Uint32Array.from(this.#tracks, (_, number) => engine.register(number));
    this.#words = words;
    this.#roles = this.#tracks.map((_, number) => {
      if (isScheme) return SCHEME_ROLES[number] ?? {};
      return number === REGISTERS.stack ? STACK_POINTER : { drawn: 'when used' };
    });
  }

  get all(): Register[] {
    const general = this.#tracks.map((values, number): Register => {
      const { drawn, purpose } = this.#roles[number];
      // No instruction need name the continuation while a routine moves frames.
      const always = this.#roles[number].reading === 'link' && values.cycles.length > 1;
      return { name: `r${number}`, values, drawn: always ? 'always' : drawn, purpose };
    });
    return [...general, { name: 'lr', values: this.#link, purpose: 'the return address' }];
  }

  value(number: number): Value {
    return this.#words.read(this.bits[number], this.#roles[number].reading ?? 'unknown');
  }

  /** Notes them all as they were before this cycle. */
  begin(cycle: number): void {
    this.#tracks.forEach((track, number) => record(track, cycle - 1, this.value(number)));
  }

  /** Without a cycle it leaves no record. */
  write(number: number, bits: number, cycle?: number): Value {
    this.bits[number] = bits;
    const value = this.value(number);
    if (cycle !== undefined) record(this.#tracks[number], cycle, value);
    return value;
  }

  noteLink(cycle: number, bits: number): void {
    const latest = this.#link.values.at(-1);
    if (latest?.bits !== bits) record(this.#link, latest ? cycle : cycle - 1, this.#words.read(bits, 'code'));
  }
}
