/** What Mateu's Table 2 counts, read from the variables of host/scheme/target/runtime/coroutine.scm at each pruning. */
import type { IsaEngine, Observer } from '../../../emulator/engines/isa.ts';
import type { ExecutableProgram } from '../../program/program.ts';
import { RUNTIME_WORDS } from '../../scheme/compiler/runtime-words.ts';
import type { Laboratory } from '../laboratory.ts';
import type { Program } from '../programs.ts';
import { addressOf, watch } from '../watch.ts';

/** `%secondary` and `%secondary-end`: the part of a secondary buffer that is in use. */
const SECONDARY = { start: RUNTIME_WORDS.strategy + 8, end: RUNTIME_WORDS.strategy + 12 };

export interface Prunings {
  readonly minor: number;
  /** With those that are part of a general collection (§6). */
  readonly major: number;
  /** The share of a full primary buffer that a minor one copies. */
  readonly copied: number;
}

/** A pruning is counted when the next begins, so the last is left out. A major one has changed buffers by then. */
class PruningCounter implements Observer {
  minor = 0;
  major = 0;
  copiedBytes = 0;
  readonly #handler: number;
  #before: typeof SECONDARY | undefined;

  constructor(program: ExecutableProgram) {
    this.#handler = addressOf(program, '%handle-overflow');
  }

  retired({ memory }: IsaEngine, pc: number): void {
    if (pc !== this.#handler) return;
    const now = { start: memory.read32(SECONDARY.start), end: memory.read32(SECONDARY.end) };
    if (now.start === this.#before?.start) {
      this.minor++;
      this.copiedBytes += now.end - this.#before.end;
    } else if (this.#before) {
      this.major++;
    }
    this.#before = now;
  }

  trapped(): void {}
}

/** The frame heap is the primary buffer and two secondary ones (Figure 6), each of which has half of `--heap`. */
export async function countPrunings(
  laboratory: Laboratory,
  program: Program,
  bytes: { readonly frameHeap: number; readonly primary: number },
): Promise<Prunings> {
  const sizes = { stackCache: bytes.primary, heap: bytes.frameHeap - bytes.primary };
  const settings = { strategy: 'coroutine', checks: 'software', ...sizes } as const;
  const { minor, major, copiedBytes } = await watch(
    laboratory,
    program,
    settings,
    (built) => new PruningCounter(built),
  );
  return { minor, major, copied: copiedBytes / (minor * bytes.primary) };
}
