/** Loads, stores and cache instructions for random streams, each after the code that keeps it within scratch memory. */
import type { Row } from '../../../hdl/processor/architecture/encoding.ts';
import { D, RA, RA0, RB, RT } from '../../../hdl/processor/architecture/fields.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import type { Item } from '../../../host/assembler/program.ts';
import { DATA, DATA_ADDRESS, MARGIN, SCRATCH_SPAN, type StreamContext } from './stream-context.ts';

export function isAccess({ mnemonic, operands }: Row): boolean {
  return operands.includes(D) || mnemonic.endsWith('ux') || (operands.includes(RA0) && !mnemonic.startsWith('add'));
}

/** Derives an offset from some register's value: mostly among a few words, so that loads meet earlier stores. */
function offsetIn(context: StreamContext, register: number, aligned = context.random.chance(0.6)): Item {
  const span = context.random.chance(0.7) ? 16 : SCRATCH_SPAN;
  return op.rlwinm(register, context.register(), 0, 32 - Math.log2(span), aligned ? 29 : 31);
}

function addressIn(context: StreamContext, register: number, aligned?: boolean): Item[] {
  return [offsetIn(context, register, aligned), op.oris(register, register, DATA_ADDRESS >>> 16)];
}

export function access(context: StreamContext, row: Row): Item[] {
  const { random } = context;
  switch (row.mnemonic) {
    case 'lmw':
    case 'stmw':
      return [context.any(row, [random.between(random.pick([3, 27]), 31), random.between(0, MARGIN), DATA])];
    case 'lswi':
    case 'stswi':
    case 'lswx':
    case 'stswx':
      return stringAccess(context, row);
    case 'lwarx':
    case 'stwcx.': {
      // No reservation outlives the pair, since processors differ on which other events clear one.
      const address = context.register();
      const reserve = row.mnemonic === 'lwarx' ? [op.lwarx(context.register(address), 0, address)] : [];
      return [...addressIn(context, address, true), ...reserve, op['stwcx.'](context.register(), 0, address)];
    }
    default:
      return row.operands.includes(RB) ? indexedAccess(context, row) : displacedAccess(context, row);
  }
}

/** The register to load or store, if the row has one. An update form may not load its own base. */
function datum(context: StreamContext, { operands }: Row, base: number): number[] {
  if (operands[0] === RA0) return [];
  return [operands[0] === RT && operands.includes(RA) ? context.register(base) : context.register()];
}

function displacedAccess(context: StreamContext, row: Row): Item[] {
  const { random } = context;
  const displacement = random.between(0, 15) & random.pick([~0, ~3]);
  if (row.operands.includes(RA0) && random.chance(0.5))
    return [context.any(row, [context.register(), displacement, DATA])];
  const base = context.register(0);
  const bias = random.pick([0, MARGIN]);
  return [
    ...addressIn(context, base),
    ...(bias === 0 ? [] : [op.addi(base, base, bias)]),
    context.any(row, [...datum(context, row, base), displacement - bias, base]),
  ];
}

function indexedAccess(context: StreamContext, row: Row): Item[] {
  const index = context.register();
  if (row.operands.includes(RA)) {
    const base = context.register(0, index);
    const setUp = [offsetIn(context, index), ...addressIn(context, base), op.clrlwi(index, index, 28)];
    return [...setUp, context.any(row, [...datum(context, row, base), base, index])];
  }
  const [base, setUp] = context.random.chance(0.7)
    ? [DATA, [offsetIn(context, index)]]
    : [0, addressIn(context, index)];
  return [...setUp, context.any(row, [...datum(context, row, base), base, index])];
}

/** The registers of a string may wrap round to r0, but stop short of r1. Its address is in r3, below them all. */
function stringAccess(context: StreamContext, row: Row): Item[] {
  const { random } = context;
  const first = random.between(random.pick([4, 28]), 31);
  const room = 4 * (33 - first);
  if (!row.operands.includes(RB)) {
    return [...addressIn(context, 3), context.any(row, [first, 3, random.between(1, Math.min(room, 32))])];
  }
  const count = context.register(3);
  const length = random.between(0, Math.min(room, random.pick([9, 127])));
  return [offsetIn(context, 3), op.li(count, length), op.mtxer(count), context.any(row, [first, DATA, 3])];
}
