/** Many short programs on one machine, since building a machine takes far longer than running one of them. */
import type { Observer } from '../../../emulator/engines/isa.ts';
import { describeStop } from '../../../emulator/model/stop.ts';
import { CYCLE_KINDS, type CycleKind } from '../../../hdl/processor/architecture/cycles.ts';
import type { TrapCause } from '../../../hdl/processor/architecture/traps.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { label, type Item } from '../../../host/assembler/program.ts';
import { ALL_UNITS, cyclesOf } from './machines.ts';
import { emptyMachine, HEAP, HP, StackProgram, wordsAt, type Setting } from './stack-machine.ts';

export interface Outcome {
  readonly r: readonly number[];
  readonly lr: number;
  /** The words below `hp`. */
  readonly heap: readonly number[];
  readonly traps: readonly TrapCause[];
  /** The cycles in which no instruction retired, of the kinds that have any. */
  readonly lost: Partial<Record<CycleKind, number>>;
  readonly cycles: number;
}

const TURNS = 19;

/** Add every scenario before asking for any outcome. Each runs twice in lockstep, so that the caches are warm. */
export class Scenarios extends StackProgram {
  readonly #setting: Setting;
  readonly #bodies: (readonly Item[])[] = [];
  #outcomes?: Outcome[];

  constructor(setting: Setting = {}) {
    super();
    this.#setting = setting;
  }

  /** `setUp` is not measured. Neither may change r19. */
  add(setUp: readonly Item[], body: readonly Item[] = []): () => Outcome {
    const top = label();
    const empty = emptyMachine(this.#setting.parameters?.units ?? ALL_UNITS);
    const again = [op['addic.'](TURNS, TURNS, -1), op.bne(top)];
    const index =
      this.#bodies.push([op.li(TURNS, 2), top, ...empty, ...setUp, op.sc(), ...body, op.sc(), ...again]) - 1;
    return () => (this.#outcomes ??= this.#runAll())[index];
  }

  #runAll(): Outcome[] {
    const traps: TrapCause[] = [];
    const observer: Observer = { retired() {}, trapped: (_engine, _pc, cause) => traps.push(cause) };
    const engine = this.load(this.#bodies.flat(), { ...this.#setting, observers: [observer] });
    const toSystemCall = () => {
      traps.length = 0;
      const stop = engine.run(1_000_000);
      if (stop?.reason !== 'system-call') throw new Error(stop ? describeStop(stop) : 'a scenario does not end');
      engine.finishSystemCall();
      return engine.counters();
    };
    return this.#bodies.map(() => {
      const [, , before, after] = Array.from({ length: 4 }, toSystemCall);
      const spent = (kind?: CycleKind): number => cyclesOf(after, kind) - cyclesOf(before, kind);
      const kinds = CYCLE_KINDS.filter((kind) => kind !== 'execute' && kind !== 'systemCall' && spent(kind) > 0);
      const r = Array.from({ length: 32 }, (_, n) => engine.register(n));
      return {
        r,
        lr: engine.isa.model.lr,
        heap: wordsAt(engine, HEAP, (r[HP] - HEAP) / 4),
        traps: [...traps],
        lost: Object.fromEntries(kinds.map((kind) => [kind, spent(kind)])),
        cycles: spent() - spent('systemCall') - 1,
      };
    });
  }
}
