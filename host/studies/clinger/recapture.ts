/** Clinger's Figure 8. Each program runs as a lone thread, and we look at its stack whenever the countdown ends. */
import type { IsaEngine, Observer } from '../../../emulator/engines/isa.ts';
import { WORD_BYTES } from '../../../hdl/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/architecture/registers.ts';
import type { ExecutableProgram } from '../../run/program.ts';
import { sum } from '../../run/statistics.ts';
import type { Laboratory } from '../laboratory.ts';
import { benchmarks, edited, example, type Program } from '../programs.ts';
import { claim, columns, mean, type Findings } from '../study.ts';
import { watchStack } from '../watch.ts';

/** The calls between MacScheme's task switches: as a rule, and after an event. */
const QUANTA = [5000, 500];

/** Words, and the adjusted share. The unadjusted one counts MacScheme's second capture at each switch. */
const PAPER: Partial<Record<string, readonly [number, number]>> = { calls: [189, 0.23], ctak: [166, 0.37] };

/** The adjusted percentages of all 19 rows. */
const ADJUSTED = [23, 37, 37, 58, 25, 3, 23, 74, 2, 2, 0, 0, 65, 68, 54, 42, 58, 41, 83];

/** The procedure that the thread starts in. */
const THREAD = 'whole-thread';

interface Switch {
  /** Of the continuation. */
  readonly words: number;
  /** The fewest that it has had since the switch before. */
  readonly kept: number;
}

class SwitchWatcher implements Observer {
  readonly switches: Switch[] = [];
  readonly #start: number;
  readonly #yield: number;
  #top = 0;
  #highest = 0;

  constructor({ executable }: ExecutableProgram) {
    [this.#start, this.#yield] = [THREAD, 'yield'].map(
      (wanted) => executable.symbols.find(({ name }) => name === wanted)!.address,
    );
  }

  retired(engine: IsaEngine, pc: number): void {
    const pointer = engine.register(REGISTERS.stack);
    // The scheduler's frames are left out, as the paper's adjustment leaves out the system's.
    if (pc === this.#start) this.#top = this.#highest = pointer;
    if (pointer > this.#highest) this.#highest = pointer;
    if (pc !== this.#yield) return;
    this.switches.push({ words: (this.#top - pointer) / WORD_BYTES, kept: (this.#top - this.#highest) / WORD_BYTES });
    this.#highest = pointer;
  }

  trapped(): void {}
}

function asThread(program: Program): Program {
  const thread = `(let ((result #f)) (define (${THREAD}) (set! result form)) (run-threads ${QUANTA.at(-1)} ${THREAD}) result)`;
  const { text } = edited(program, '(measured ', '(in-thread ');
  return { ...program, text: `(define-syntax in-thread (syntax-rules () ((_ form) ${thread})))\n${text}` };
}

/** The switches that a longer quantum would have made, but for the first, which has nothing to recapture. */
function every(quantum: number, switches: readonly Switch[]): Switch[] {
  const step = quantum / QUANTA.at(-1)!;
  return Array.from({ length: Math.floor(switches.length / step) }, (_, i) => {
    const group = switches.slice(i * step, (i + 1) * step);
    return { words: group.at(-1)!.words, kept: Math.min(...group.map(({ kept }) => kept)) };
  }).slice(1);
}

export async function recapture(laboratory: Laboratory): Promise<Findings> {
  const rows = [];
  for (const program of [...benchmarks(), example('continuations/ctak')]) {
    const { switches } = await watchStack(laboratory, asThread(program), (built) => new SwitchWatcher(built));
    const shares = QUANTA.map((quantum) => every(quantum, switches)).map((some) =>
      some.length > 0 ? sum(some.map(({ kept }) => kept)) / sum(some.map(({ words }) => words)) : null,
    );
    rows.push({ name: program.name, words: mean(switches.map(({ words }) => words)), shares });
  }
  const complete = rows.flatMap(({ shares }) => (shares.includes(null) ? [] : [shares as number[]]));
  const means = QUANTA.map((_, i) => mean(complete.map((shares) => shares[i])));
  const theirs = mean(ADJUSTED) / 100;
  return {
    tables: [
      {
        title: 'The words of a continuation at a task switch, and the share that was there at the one before',
        columns: [
          { title: 'program' },
          ...columns('count', 'words', 'paper: words'),
          ...columns('percent', ...QUANTA.map((quantum) => `every ${quantum} calls`), `paper: ${QUANTA[0]}, adjusted`),
        ],
        rows: [
          ...rows.map(({ name, words, shares }) => [
            name,
            words,
            PAPER[name]?.[0] ?? null,
            ...shares,
            PAPER[name]?.[1] ?? null,
          ]),
          ['mean of full rows', null, null, ...means, theirs],
        ],
      },
    ],
    claims: [
      claim(`At ${QUANTA[0]} calls a switch, the mean share is at least half of the paper's`, means[0] >= theirs / 2),
      claim(
        'Switching more often raises the share in every program',
        complete.every(([seldom, often]) => often > seldom),
      ),
    ],
  };
}
