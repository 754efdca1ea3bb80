/** Moves instructions into the cycle that is lost when a load's result is used at once. See docs/core.md. */
import { OPCODES } from '../../../../hdl/processor/architecture/encoding.ts';
import { RS } from '../../../../hdl/processor/architecture/fields.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import type { Emitted, Line } from './code.ts';

const LOADS = new Set(['lwz', 'lwzx', 'lbz', 'lbzx']);
const STORES = new Set(['stw', 'stwx', 'stb', 'stbx']);

/** These write their first operand and nothing else. */
const SIMPLE = new Set(['addi', 'addis', 'add', 'subf', 'and', 'or', 'ori', 'xor', 'rlwinm', 'slw', 'srw']);

/** How far an instruction may move. */
const WINDOW = 5;

/** Masks of registers. */
interface Effects {
  readonly reads: number;
  /** Those that it needs at once, which the value of a store is not. */
  readonly needs: number;
  readonly writes: number;
}

export function schedule(lines: Line[]): void {
  for (let i = 0; i < lines.length - 1; i++) {
    if (!stalls(lines[i], lines[i + 1])) continue;
    for (let distance = 1; distance <= WINDOW; distance++) {
      if (tryMove(lines, i + 1 + distance, i + 1) || tryMove(lines, i - distance, i)) break;
    }
  }
}

function stalls(load: Line | undefined, user: Line | undefined): boolean {
  if (load?.kind !== 'instruction' || !LOADS.has(load.spelling) || user?.kind !== 'instruction') return false;
  const register = load.operands[0] as number;
  return user.operands.includes(register, 1) && (effectsOf(user).needs & (1 << register)) !== 0;
}

/** Moves one line so that it has the index `to`, if that changes no result and leaves fewer stalls. */
function tryMove(lines: Line[], from: number, to: number): boolean {
  const line = lines[from];
  if (!line || !isMovable(line)) return false;
  const passed = from < to ? lines.slice(from + 1, to + 1) : lines.slice(to, from);
  if (!passed.every((other) => isMovable(other) && commute(line, other))) return false;
  const count = (): number => {
    let total = 0;
    for (let i = Math.min(from, to); i <= Math.max(from, to) + 1; i++) total += Number(stalls(lines[i - 1], lines[i]));
    return total;
  };
  const before = count();
  lines.splice(to, 0, ...lines.splice(from, 1));
  if (count() < before) return true;
  lines.splice(from, 0, ...lines.splice(to, 1));
  return false;
}

/** Nothing crosses a label, a branch, a place where objects can move, or a change of the stack or heap pointer. */
function isMovable(line: Line): line is Emitted {
  if (line.kind === 'label') return false;
  const { spelling, notes } = line;
  if (notes?.site || notes?.siteAfter || notes?.allocates !== undefined) return false;
  if (![LOADS, STORES, SIMPLE].some((kind) => kind.has(spelling))) return false;
  return (effectsOf(line).writes & ((1 << REGISTERS.stack) | (1 << REGISTERS.heapPointer))) === 0;
}

function commute(a: Emitted, b: Emitted): boolean {
  const [first, second] = [effectsOf(a), effectsOf(b)];
  if ((first.writes & (second.reads | second.writes)) !== 0 || (second.writes & first.reads) !== 0) return false;
  const accesses = [a, b].filter(({ spelling }) => LOADS.has(spelling) || STORES.has(spelling));
  if (accesses.length < 2 || accesses.every(({ spelling }) => LOADS.has(spelling))) return true;
  // Nothing reaches a slot but by its number.
  return a.notes?.slot !== b.notes?.slot;
}

/** Exact for the instructions that can move. */
function effectsOf({ spelling, operands }: Emitted): Effects {
  const fields = OPCODES[spelling].row.operands;
  let [reads, needs, writes] = [0, 0, 0];
  for (let i = 0; i < operands.length; i++) {
    const { kind } = fields[i];
    if (kind !== 'register' && (kind !== 'base' || operands[i] === 0)) continue;
    const bit = 1 << (operands[i] as number);
    if (i === 0 && fields[i] !== RS) writes |= bit;
    else reads |= bit;
    if (i > 0 && spelling !== 'mtspr') needs |= bit;
  }
  return { reads, needs, writes };
}
