/** Makes a film of a window from the board's signals, and from its memory after each cycle. */
import { columns } from '../../../emulator/engines/columns.ts';
import type { Recording } from '../../../emulator/simulator/index.ts';
import { CYCLE_KINDS } from '../../../hdl/processor/architecture/cycles.ts';
import { hexWord } from '../../../hdl/processor/architecture/disassemble.ts';
import { WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { ACTIVITIES, TRAP_CAUSES, type Activity } from '../../../hdl/processor/architecture/traps.ts';
import { Command } from '../../../hdl/processor/memory/ports.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { SIGNALS, STATE } from '../../../hdl/processor/system/signals.ts';
import { isEvent } from '../../options/triggers.ts';
import { inWords, printable } from '../../output/text-table.ts';
import { closeAll } from '../../run/close-all.ts';
import type { Target } from '../../scheme/compiler/target.ts';
import type { Scene } from '../scene.ts';
import { signalsOf } from '../signal-names.ts';
import { followTraps, type TrapFollower } from '../trap-events.ts';
import { select } from '../view.ts';
import { vocabulary } from '../vocabularies.ts';
import { episodeOf } from './episodes.ts';
import { emptyTrack, record, type Episode, type Film, type Moment, type Value } from './film.ts';
import { columnsOf } from './limits.ts';
import { Listing } from './listing.ts';
import { Survey } from './survey.ts';
import { Words } from './words.ts';

const { stages, trap, raised, registerWrite, mainWrite, sideWrite, mainAccess, sideRead } = SIGNALS;
const STAGES = [stages.fetch, stages.decode, stages.execute, stages.memory, stages.writeBack];

/** One that the machine lacks reads as zero. */
const WATCHED = {
  activity: SIGNALS.activity,
  kind: SIGNALS.kind,
  retires: stages.writeBack.valid,
  pc: stages.writeBack.pc,
  link: SIGNALS.specials.lr,
  stackLimit: STATE.coprocessor.stackLimit,
  fails: raised.valid,
  cause: raised.cause,
  traps: trap.valid,
  culprit: trap.value,
  writes: registerWrite.valid,
  register: registerWrite.register,
  value: registerWrite.value,
  stores: mainWrite.valid,
  sideStores: sideWrite.valid,
  sideAddress: sideWrite.address,
  ...mainAccess,
  sideLoads: sideRead.valid,
  sideLoadAddress: sideRead.address,
};

type Sample = Readonly<Record<keyof typeof WATCHED | 'step' | 'stepping', number>>;

const wordOf = (address: number): number => address - (address % WORD_BYTES);

/** The side port is asked a cycle `before`: for a store as well, and again and again while the main port waits. */
function accessesIn(now: Sample, before?: Sample): Record<'reads' | 'writes', number[]> {
  const loads = now.ready && !now.fails && Command.decode(now.command) === 'load';
  const sideLoads = before?.sideLoads && before.ready && !now.sideStores;
  return {
    reads: [...(loads ? [now.address] : []), ...(sideLoads ? [before.sideLoadAddress] : [])].map(wordOf),
    writes: [...(now.stores ? [now.address] : []), ...(now.sideStores ? [now.sideAddress] : [])].map(wordOf),
  };
}

function describeMachine(target?: Target): string {
  if (!target) return 'a PowerPC executable';
  const checks = new Set([target.overflow, target.tro, target.underflow]);
  const where = checks.size > 1 && target.strategy === 'incremental' ? 'mixed' : target.overflow;
  return `${target.strategy} strategy · ${target.alloc} allocation · ${where} checks · ${target.handlers} handlers`;
}

/** The bench must be clocked one cycle at a time for as long as this is open. */
export class Camera implements Recording {
  /** The latest cycle that it is to take. */
  last: number;
  readonly #scene: Scene;
  readonly #words: Words;
  readonly #survey: Survey;
  readonly #listing: Listing;
  readonly #follower: TrapFollower;
  readonly #recording: Recording;
  readonly #moments: Moment[] = [];
  readonly #episodes: Episode[] = [];
  readonly #stackLimit = emptyTrack<Value>();
  /** Of the cycle that has yet to be clocked. */
  readonly #coming: Readonly<Record<'activity' | 'enters', () => number>>;
  readonly #hasSidePort: boolean;
  #latest: Sample | undefined;
  /** The latest address to retire that has a line of the user's. */
  #lineAddress: number | undefined;
  #isClosing = false;

  constructor(scene: Scene, parameters: SystemParameters) {
    const { engine, code, window, microcode } = (this.#scene = scene);
    const { bench } = engine;
    const signals = signalsOf(bench.netlist);
    const { view } = select([], signals, code, microcode, parameters);
    const step = view.find(({ path }) => path === SIGNALS.microcode.pc || path === SIGNALS.copier.step);
    this.last = window.last;
    this.#hasSidePort = parameters.stackMemory === 'ram';
    this.#words = new Words(engine.memory, code, vocabulary('addresses', code, microcode));
    this.#survey = new Survey(engine, code, this.#words, window.first);
    this.#listing = new Listing(code, microcode, step);
    this.#coming = { activity: bench.probe(SIGNALS.activity), enters: bench.probe(SIGNALS.enters) };
    this.#follower = followTraps(engine, code, (event) => {
      const episode = episodeOf(event, bench.cycle, this.#isClosing, this.#words, code.program.info?.target);
      if (episode.until > window.first && episode.from <= this.last) this.#episodes.push(episode);
    });

    const wanted = Object.entries({ ...WATCHED, step: step?.path ?? '', stepping: step?.when ?? '' });
    const { paths, at } = columns(Object.fromEntries(wanted.filter(([, path]) => signals.has(path))));
    this.#recording = bench.record([...paths, ...STAGES.flatMap(({ valid, pc }) => [valid, pc])], (row, cycle) => {
      const sample = Object.fromEntries(wanted.map(([name]) => [name, row[at[name]] ?? 0])) as Sample;
      const pcs = STAGES.map((_, i) => (row[paths.length + 2 * i] ? row[paths.length + 2 * i + 1] : undefined));
      if (cycle <= this.last) this.#take(cycle, sample, pcs);
      if (!this.#goesOn(sample)) this.#follower.settle();
    });
  }

  /** The trap or collection that the latest cycle has left unfinished, if any. */
  get unfinished(): Activity | undefined {
    const activity = ACTIVITIES[this.#latest?.activity ?? 0];
    return isEvent(activity) && this.#goesOn(this.#latest!) ? activity : undefined;
  }

  close(): void {
    this.#isClosing = true;
    closeAll([this.#follower, this.#recording]);
  }

  /** Once it is closed. */
  film(warnings: readonly string[]): Film {
    const { code, window } = this.#scene;
    const { boxes, registers } = this.#survey;
    const { file, info } = code.program;
    return {
      program: printable(file),
      machine: describeMachine(info?.target),
      first: window.first,
      trigger: window.trigger!.cycle,
      warnings: [...warnings, ...this.#survey.warnings],
      moments: this.#moments,
      episodes: this.#episodes,
      ...this.#listing.tables(),
      registers,
      columns: columnsOf(registers, this.#stackLimit, this.#words, info?.target),
      boxes,
    };
  }

  #goesOn({ activity }: Sample): boolean {
    return this.#coming.activity() === activity && !this.#coming.enters();
  }

  #take(cycle: number, now: Sample, pcs: readonly (number | undefined)[]): void {
    const { window, code } = this.#scene;
    const [before, activity] = [this.#latest, ACTIVITIES[now.activity]];
    this.#latest = now;
    const { reads, writes } = accessesIn(now, this.#hasSidePort ? before : undefined);
    const inMemory = pcs[STAGES.indexOf(stages.memory)];
    const says = this.#survey.note(cycle, {
      ...{ activity, pc: now.pc, retires: now.retires === 1, link: now.link, reads, writes },
      register: now.writes ? [now.register, now.value] : undefined,
      culprit: now.traps ? now.culprit : undefined,
      isUsers: inMemory !== undefined && code.lineAt(inMemory) !== undefined,
    });
    const stopped = now.fails ? inMemory : undefined;
    const current = stopped ?? (now.retires || now.traps ? now.pc : undefined);
    if (current !== undefined && code.lineAt(current)) this.#lineAddress = current;
    if (cycle < window.first) return;

    if (this.#stackLimit.values.at(-1)?.bits !== now.stackLimit) {
      record(this.#stackLimit, cycle, this.#words.read(now.stackLimit, 'address'));
    }
    if (stopped !== undefined) {
      const instruction = printable(code.instructionAt(stopped) ?? hexWord(stopped));
      says.unshift(`The coprocessor stops ${instruction}: ${TRAP_CAUSES[now.cause]}.`);
    }
    this.#moments.push({
      activity,
      kind: inWords(CYCLE_KINDS[now.kind]),
      stages: pcs.map((pc) => (pc === undefined ? null : this.#listing.instruction(pc))),
      failed: now.fails ? TRAP_CAUSES[now.cause] : undefined,
      step: now.stepping ? this.#listing.step(now.step) : undefined,
      line: this.#lineAddress === undefined ? undefined : this.#listing.excerpt(this.#lineAddress),
      ...(reads.length > 0 && { reads }),
      ...(writes.length > 0 && { writes }),
      ...(says.length > 0 && { says }),
    });
  }
}
