/** What two pieces must have in common to share their code, and what they may differ in. */
import { addressOf, type Column, type Node } from '../node.ts';
import { flatten, operandsOfStatement, type Statement } from '../schedule.ts';
import { placesOf } from './pieces.ts';

/** Addresses further apart than this are reached from different bases. */
const NEAR_WORDS = 32;

export interface Shape {
  /** Equal for two pieces only if their code is the same, but for the addresses and values below. */
  readonly key: string;
  /** In rising order, the addresses from which its registers and memories are reached. */
  readonly bases: readonly number[];
  /** Those that it only passes on, such as an instance's own number. No other code depends on their values. */
  readonly constants: readonly Node[];
}

/** The index of the base from which an address is reached. */
export function baseFor(bases: readonly number[], address: number): number {
  return bases.findLastIndex((base) => base <= address);
}

export function shapeOf(body: readonly Statement[]): Shape {
  const all = flatten(body);
  const [bases, constants] = [basesOf(all), passedConstants(all)];
  const numbers = new Map(constants.map((node, i) => [node, i]));
  const relative = (address: number): number[] => [baseFor(bases, address), address - bases[baseFor(bases, address)]];
  const column = ({ base, stride, depth }: Column): unknown => [relative(base), stride, depth];

  function name(node: Node): unknown {
    const { kind, width, significant } = node;
    if (kind.op === 'state') return [relative(kind.address), width];
    if (kind.op === 'const') return [numbers.get(node) ?? `${kind.value}`, width];
    if (!numbers.has(node)) numbers.set(node, numbers.size);
    return [numbers.get(node), width, significant];
  }

  function particulars(statement: Statement): unknown {
    switch (statement.kind) {
      case 'branch':
        return [statement.decision.table, statement.cases.map(({ when, body }) => [`${when}`, body.length])];
      case 'store':
        return name(statement.state);
      case 'write':
        return column(statement.write.column);
      case 'assign':
        return name(statement.node);
      case 'compute': {
        const { kind } = statement.node;
        const detail = kind.op === 'read' ? column(kind.column) : ['choice', 'state'].includes(kind.op) ? 0 : kind;
        return [name(statement.node), kind.op, detail];
      }
    }
  }

  const lines = all.map((each) => [each.kind, particulars(each), operandsOfStatement(each).map(name)]);
  return { key: JSON.stringify(lines), bases, constants };
}

function basesOf(all: readonly Statement[]): number[] {
  const addresses = all
    .flatMap(placesOf)
    .map((place) => (typeof place === 'number' ? place : addressOf(place)))
    .sort((a, b) => a - b);
  return addresses.filter((address, i) => i === 0 || address - addresses[i - 1] > NEAR_WORDS);
}

function passedConstants(all: readonly Statement[]): Node[] {
  const passed = new Map<Node, boolean>();
  for (const statement of all) {
    const { kind } = statement;
    const passes = kind === 'store' || kind === 'assign' || (kind === 'compute' && statement.node.kind.op === 'choice');
    for (const node of operandsOfStatement(statement)) {
      if (node.kind.op === 'const' && node.kind.value < 2n ** 32n)
        passed.set(node, passes && (passed.get(node) ?? true));
    }
  }
  return [...passed].flatMap(([node, always]) => (always ? node : []));
}
