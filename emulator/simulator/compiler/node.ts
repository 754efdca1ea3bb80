/** The compiler's form of a design: values of at most 64 bits, and the effects of one clock edge. */
import { evaluate } from '../../../hdl/language/netlist/semantics.ts';

/** The operations that mean what they mean in the netlist. */
export type PureOp = 'not' | 'and' | 'or' | 'xor' | 'add' | 'sub' | 'mul' | ShiftOp | 'eq' | 'ult' | 'slt' | 'parity';
export type ShiftOp = 'shl' | 'shr' | 'sar';

/** A way of branching on a value. Choices that share a decision can share one branch. */
export interface Decision {
  readonly id: number;
  readonly selector: Node;
  /** The arm for each value of the selector. A one-bit selector always has `[0, 1]`. */
  readonly table: readonly number[];
  readonly arms: number;
}

/** Equally spaced values in storage: one limb of each element of a memory, or a table. Addresses count words. */
export interface Column {
  readonly base: number;
  readonly stride: number;
  readonly depth: number;
  /** Of a table, which never changes. */
  readonly contents?: readonly number[];
}

export const MEMBER_BITS = 5;

export type NodeKind =
  | { readonly op: PureOp | 'concat' | 'sext' }
  | { readonly op: 'const'; readonly value: bigint }
  | { readonly op: 'slice'; readonly offset: number }
  /** Whether bit `a` of `set` is high, where `a` has at most `MEMBER_BITS`. */
  | { readonly op: 'member'; readonly set: number }
  /** Of exactly 32 bits. */
  | { readonly op: 'rotate'; readonly left: number }
  /** A register or input, as it was when the cycle began. */
  | { readonly op: 'state'; readonly address: number }
  /** A value that an earlier cycle left so many bytes into this cycle's entry of the memo. */
  | { readonly op: 'recall'; readonly offset: number }
  /** `[index]`. */
  | { readonly op: 'read'; readonly column: Column }
  /** `[selector, ...arms]`. */
  | { readonly op: 'choice'; readonly decision: Decision };

/** A node's value never has a bit set beyond its width, so its users need not mask it. */
export interface Node {
  /** Greater than the ids of its arguments. */
  readonly id: number;
  readonly kind: NodeKind;
  readonly width: number;
  readonly args: readonly Node[];
  /** How many low bits can be nonzero. */
  readonly significant: number;
  /** How many choices lie on the longest path from it through their arms, itself included. */
  readonly height: number;
  /** For the listing. */
  name?: string;
}

/** Following a chain of choices link by link takes time that grows faster than its length, so long ones are spared that. */
export function isLongChain({ height }: Node): boolean {
  return height > 32;
}

export interface Update {
  readonly state: Node;
  /** The register's value as the cycle begins, if that is known to be a constant. */
  readonly held?: Node;
  readonly next: Node;
}

/** Stores `value`, or only its bits in `mask`. The index is within the column whenever `enable` is high. */
export interface Write {
  readonly enable: Node;
  readonly column: Column;
  readonly index: Node;
  readonly value: Node;
  readonly mask?: Node;
}

export interface Effects {
  /** Ends the cycle before any effect, if the caller asked for stops. */
  readonly stop?: Node;
  /** Any of these ends the cycle before even that, because the code does not suit it. */
  readonly exits?: readonly Node[];
  /** So does any of these, where more general code of the same mode does suit it. */
  readonly declines?: readonly Node[];
  readonly updates: readonly Update[];
  /** Of two writes to one place, the later wins. */
  readonly writes: readonly Write[];
}

/** Whether a node is as cheap to make afresh wherever it is used as it is to keep. */
export function isImmediate({ kind }: Node): boolean {
  return kind.op === 'const' || kind.op === 'recall';
}

/** Of a register. */
export function addressOf({ kind }: Node): number {
  return (kind as { address: number }).address;
}

export function valueOf(node: Node): bigint | undefined {
  return node.kind.op === 'const' ? node.kind.value : undefined;
}

/** The value of a node whose arguments are all known, unless it depends on storage. */
export function fold(
  { kind, width, args }: Pick<Node, 'kind' | 'width' | 'args'>,
  known: (arg: Node) => bigint,
): bigint | undefined {
  const values = args.map(known);
  switch (kind.op) {
    case 'state':
    case 'recall':
      return undefined;
    case 'read':
      return kind.column.contents && BigInt(kind.column.contents[Number(values[0])]);
    case 'member':
      return BigInt((kind.set >>> Number(values[0])) & 1);
    case 'rotate':
      return BigInt.asUintN(32, (values[0] << BigInt(kind.left)) | (values[0] >> BigInt(32 - kind.left)));
    case 'choice':
      return values[1 + kind.decision.table[Number(values[0])]];
    default:
      return evaluate(
        kind,
        width,
        values,
        args.map((arg) => arg.width),
      );
  }
}

/** The nodes whose values the effects use. */
export function rootsOf({ stop, exits = [], declines = [], updates, writes }: Effects): Node[] {
  const written = writes.flatMap(({ enable, index, value, mask }) => [enable, index, value, mask]);
  return [stop, ...exits, ...declines, ...updates.map(({ next }) => next), ...written].filter(
    (node) => node !== undefined,
  );
}
