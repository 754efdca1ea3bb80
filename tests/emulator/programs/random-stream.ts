/** Seeded random programs that use every standard instruction and are dense in hazards, for comparing processors. */
import { SYSTEM_CALLS } from '../../../emulator/process/system-calls.ts';
import { BRANCH_IF, BRANCH_OPTIONS, TRAP_CONDITIONS } from '../../../hdl/processor/architecture/conditions.ts';
import { ROWS, type Row } from '../../../hdl/processor/architecture/encoding.ts';
import { BI } from '../../../hdl/processor/architecture/fields.ts';
import type { Mnemonic } from '../../../hdl/processor/architecture/instructions.ts';
import { SPECIAL_REGISTERS } from '../../../hdl/processor/architecture/special-registers.ts';
import { assemble, type Assembly } from '../../../host/assembler/assemble.ts';
import { loadAddress, loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { bytes, label, space, type Item } from '../../../host/assembler/program.ts';
import { writeElf } from '../../../host/elf/write.ts';
import { Random } from './random.ts';
import { access, isAccess } from './stream-accesses.ts';
import { DATA, DATA_ADDRESS, FREE_REGISTERS, SCRATCH_BYTES, StreamContext } from './stream-context.ts';

export interface StreamOptions {
  readonly seed: number;
  /** How many random choices to make; each gives a few instructions. 500 by default, and at most 100,000. */
  readonly length?: number;
  /**
   * On by default: the output is the same on every PowerPC. With it off, divides may overflow and trap instructions
   * may fire; the driver should carry on after them.
   */
  readonly portable?: boolean;
  /** Rows not to choose. The code round the chosen ones may still use them. */
  readonly omit?: readonly Mnemonic[];
}

export interface Stream {
  readonly elf: Uint8Array;
  readonly assembly: Assembly;
  readonly entry: number;
  /** The memory that it needs, in bytes. */
  readonly memorySize: number;
}

/** After scratch memory come a loop counter, a log of values seen on the way, and the final registers. */
const COUNTER = SCRATCH_BYTES;
const LOG = COUNTER + 4;
const LOG_WORDS = 1024;
const DUMP = LOG + 4 * LOG_WORDS;
const DATA_BYTES = DUMP + 4 * (FREE_REGISTERS.length + 4);

/** Within reach of an absolute conditional branch. */
const LEAF_ADDRESS = 0x2000;
const TEXT_ADDRESS = 0x30000;

const BRANCHES: readonly Mnemonic[] = ['b', 'bc', 'bclr', 'bcctr'];
const ALL_OPTIONS = [0, 2, 4, 5, 8, 10, 12, 13, 16, 18, 20];

/**
 * A program that never touches r1, and ends by writing its scratch memory, log and registers to standard output and
 * exiting with status 0. It discards whatever it reads from the time base.
 */
export function randomStream({ seed, length = 500, portable = true, omit = [] }: StreamOptions): Stream {
  const random = new Random(seed);
  const rows = ROWS.filter(({ owner, mnemonic }) => owner === 'standard' && !omit.includes(mnemonic));
  const start = label('_start');
  const body = new Body(new StreamContext(random, portable), rows).sequence(length, 0);
  const scratch = Array.from({ length: SCRATCH_BYTES }, () => random.between(0, 255));
  const assembly = assemble([
    { name: '.leaf', kind: 'text', address: LEAF_ADDRESS, items: [op.addi(3, 3, 1), op.blr()] },
    { name: '.data', kind: 'data', address: DATA_ADDRESS, items: [bytes(scratch), space(DATA_BYTES - SCRATCH_BYTES)] },
    { name: '.text', kind: 'text', address: TEXT_ADDRESS, items: [start, ...prologue(random), ...body, ...epilogue()] },
  ]);
  const memorySize = 2 ** Math.ceil(Math.log2(TEXT_ADDRESS + assembly.sections[2].size + 4096));
  return { elf: writeElf({ ...assembly, entry: TEXT_ADDRESS }), assembly, entry: TEXT_ADDRESS, memorySize };
}

function prologue(random: Random): Item[] {
  return [
    ...loadConstant(DATA, DATA_ADDRESS),
    ...FREE_REGISTERS.flatMap((register) => loadConstant(register, random.awkwardWord())),
    ...[op.mtcr(3), op.mtlr(4), op.mtctr(5), op.clrrwi(0, 6, 29), op.mtxer(0)],
  ];
}

function write(length: number): Item[] {
  return [op.li(3, 1), op.mr(4, DATA), op.li(5, length), op.li(0, SYSTEM_CALLS.write), op.sc()];
}

function epilogue(): Item[] {
  const specials = DUMP + 4 * FREE_REGISTERS.length;
  return [
    ...FREE_REGISTERS.map((register, i) => op.stw(register, DUMP + 4 * i, DATA)),
    ...[op.mfcr, op.mfxer, op.mflr, op.mfctr].flatMap((read, i) => [read(3), op.stw(3, specials + 4 * i, DATA)]),
    ...write(DATA_BYTES),
    ...[op.li(3, 0), op.li(0, SYSTEM_CALLS.exit), op.sc()],
  ];
}

class Body {
  readonly #context: StreamContext;
  readonly #random: Random;
  readonly #rows: readonly Row[];
  readonly #branches: readonly Row[];
  #logged = 0;
  /** Inside a `bdnz` loop, where nothing else may change CTR. */
  #counting = false;

  constructor(context: StreamContext, rows: readonly Row[]) {
    this.#context = context;
    this.#random = context.random;
    this.#rows = rows;
    this.#branches = rows.filter(({ mnemonic }) => BRANCHES.includes(mnemonic));
  }

  sequence(length: number, depth: number): Item[] {
    return Array.from({ length }, () => this.#choice(depth)).flat();
  }

  #choice(depth: number): Item[] {
    const random = this.#random;
    if (depth === 0 && random.chance(0.03)) return this.#loop();
    if (random.chance(0.08)) return loadConstant(this.#context.register(), random.awkwardWord());
    const row = random.pick(this.#branches.length > 0 && random.chance(0.08) ? this.#branches : this.#rows);
    const items = BRANCHES.includes(row.mnemonic) ? this.#branch(row, depth) : this.#straight(row);
    return random.chance(0.4) ? [...items, ...this.#witness()] : items;
  }

  /** Logs a value, since most results are overwritten long before the end. */
  #witness(): Item[] {
    const register = this.#context.register();
    const read = this.#random.chance(0.5) ? [] : [this.#random.pick([op.mfcr, op.mfxer])(register)];
    return [...read, op.stw(register, LOG + 4 * (this.#logged++ % LOG_WORDS), DATA)];
  }

  #straight(row: Row): Item[] {
    const context = this.#context;
    const random = this.#random;
    if (isAccess(row)) return access(context, row);
    const register = context.register();
    const { xer, lr, ctr, tbl, tbu } = SPECIAL_REGISTERS;
    switch (row.mnemonic) {
      case 'divw':
      case 'divwu': {
        // An even divisor with a bit set is neither 0 nor -1.
        const guard = context.portable ? [op.clrrwi(register, register, 1), op.ori(register, register, 2)] : [];
        return [...guard, context.any(row, [context.register(), context.register(), register])];
      }
      case 'tw':
      case 'twi': {
        if (!context.portable) return [context.any(row)];
        const unequal = random.between(0, 31) & ~TRAP_CONDITIONS.eq;
        if (row.mnemonic === 'tw') return [op.tw(unequal, register, register)];
        return [op.li(register, -5), op.twi(unequal & (TRAP_CONDITIONS.gt | TRAP_CONDITIONS.llt), register, 5)];
      }
      case 'mfspr':
        return [op.mfspr(register, random.pick([xer, lr, ctr]).number)];
      case 'mtspr':
        // Processors differ on whether XER keeps its reserved bits.
        if (random.chance(0.4)) return [op.clrrwi(register, context.register(), 29), op.mtxer(register)];
        return [this.#counting || random.chance(0.5) ? op.mtlr(register) : op.mtctr(register)];
      case 'mftb':
        return [op.mftb(register, random.pick([tbl, tbu]).number), op.xor(register, register, register)];
      case 'sc':
        return random.chance(0.5) ? write(8) : [op.li(3, -1), op.li(0, SYSTEM_CALLS.close), op.sc()];
      default:
        return [context.any(row)];
    }
  }

  /** A forward branch over a few choices, or a call of the leaf. */
  #branch(row: Row, depth: number): Item[] {
    const context = this.#context;
    const random = this.#random;
    const keepsCount = this.#counting || row.mnemonic === 'bcctr';
    const options = random.pick(ALL_OPTIONS.filter((bits) => !keepsCount || bits & BRANCH_OPTIONS.keepCount));
    const test = [options, options === BRANCH_IF.always ? 0 : context.operand(BI)] as const;
    const target = label();
    const rest = [...this.sequence(depth < 3 ? random.between(0, 3) : 0, depth + 1), target];
    if (row.mnemonic === 'b') return random.chance(0.2) ? [op.bl(LEAF_ADDRESS)] : [context.any(row, [target]), ...rest];
    if (row.mnemonic === 'bc' || (row.mnemonic === 'bcctr' && this.#counting)) {
      return random.chance(0.1)
        ? [op.bcla(...test, LEAF_ADDRESS)]
        : [random.pick([op.bc, op.bcl])(...test, target), ...rest];
    }
    // The two low bits of LR and CTR must not count.
    const register = context.register();
    const move = row.mnemonic === 'bclr' ? op.mtlr : op.mtctr;
    return [...loadAddress(register, target, random.between(0, 3)), move(register), context.any(row, test), ...rest];
  }

  #loop(): Item[] {
    const top = label();
    const counter = this.#context.register();
    const turns = op.li(counter, this.#random.between(1, 5));
    const counting = (this.#counting = this.#random.chance(0.5));
    const body = this.sequence(this.#random.between(0, 8), 1);
    this.#counting = false;
    if (counting) return [turns, op.mtctr(counter), top, ...body, op.bdnz(top)];
    const decrement = [op.lwz(counter, COUNTER, DATA), op['addic.'](counter, counter, -1)];
    return [turns, top, op.stw(counter, COUNTER, DATA), ...body, ...decrement, op.bne(top)];
  }
}
