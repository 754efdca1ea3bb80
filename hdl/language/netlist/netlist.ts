/**
 * The netlist: the one structure between the language and its back ends. It is flat, plain data. There is one clock,
 * and every value is an unsigned vector of two-state bits; signedness lives in the operators.
 */
export interface Netlist {
  /** `scopes[0]` is the top component. A parent comes before its children. */
  readonly scopes: readonly Scope[];
  /** In dependency order: a cell's arguments come before it. */
  readonly cells: readonly Cell[];
  readonly signals: readonly Signal[];
  readonly registers: readonly Register[];
  readonly memories: readonly Memory[];
  readonly assertions: readonly Assertion[];
  readonly covers: readonly Cover[];
  /** In the order of the source, which is that of their lines within a cycle. */
  readonly prints: readonly Print[];
}

/** An index into `Netlist.cells`. */
export type CellId = number;

/** An index into `Netlist.scopes`. */
export type ScopeId = number;

/** One instance of a component. Its ports are its signals of kind `input` and `output`. */
export interface Scope {
  readonly name: string;
  readonly component: string;
  readonly parent?: ScopeId;
}

/** Matches the values `x` for which `(x & mask) === value`. */
export interface Pattern {
  readonly value: bigint;
  readonly mask: bigint;
}

/** The operations whose result depends on their arguments alone. */
export type Logic =
  | { readonly op: 'const'; readonly value: bigint }
  /** Passes its argument on. It stands for a wire or a port; one that no signal names can be looked through. */
  | { readonly op: 'wire' }
  /** Arguments are as wide as the result, which wraps. */
  | { readonly op: 'not' | 'and' | 'or' | 'xor' | 'add' | 'sub' | 'mul' }
  /** `[value, amount]`. The amount has any width, and may shift every bit out. */
  | { readonly op: 'shl' | 'shr' | 'sar' }
  /** One bit, from two arguments of one width. */
  | { readonly op: 'eq' | 'ult' | 'slt' }
  /** One bit: the exclusive or of all the argument's bits. */
  | { readonly op: 'parity' }
  | { readonly op: 'slice'; readonly offset: number }
  /** The first argument is the most significant. */
  | { readonly op: 'concat' }
  | { readonly op: 'sext' }
  /** `[condition, ifTrue, ifFalse]`. */
  | { readonly op: 'mux' }
  /** `[selector, ...oneForEachCase, otherwise]`. The first case with a matching pattern wins. */
  | { readonly op: 'switch'; readonly cases: readonly (readonly Pattern[])[] };

export type Operation =
  | Logic
  /** A port of the top component. A test bench holds it at `initial` until it is poked. */
  | { readonly op: 'input'; readonly initial: bigint }
  /** What the entry of `Netlist.registers` with this cell holds now. */
  | { readonly op: 'register' }
  /** `[address]`. What the memory holds before this cycle's writes, or zero beyond its depth. */
  | { readonly op: 'read'; readonly memory: number };

/**
 * A cell's arguments are constants, cells of its own scope, or ports of that scope's children. The one exception is an
 * input port, whose argument is as its parent scope sees it. A constant may be used from any scope.
 */
export type Cell = Operation & { readonly width: number; readonly args: readonly CellId[]; readonly scope: ScopeId };

export interface Enumeration {
  readonly name: string;
  readonly codes: Readonly<Record<string, number>>;
}

/** The name of a cell. Each field of a struct is its own signal, with a dotted name such as `store.address`. */
export interface Signal {
  readonly name: string;
  readonly scope: ScopeId;
  readonly kind: 'input' | 'output' | 'wire' | 'register';
  readonly cell: CellId;
  readonly signed: boolean;
  readonly enumeration?: Enumeration;
}

export interface Register {
  readonly cell: CellId;
  readonly next: CellId;
  readonly initial: bigint;
  /** False for the output of a synchronous read port, which a RAM block cannot reset. */
  readonly resets: boolean;
}

export interface Memory {
  readonly name: string;
  readonly scope: ScopeId;
  readonly width: number;
  readonly depth: number;
  /** The first elements at power-on. The rest are zero. */
  readonly contents: readonly bigint[];
  /** Applied in order at the clock edge, so the last write to an address wins. A ROM has none. */
  readonly writes: readonly WritePort[];
}

/** A write beyond the memory's depth does nothing. */
export interface WritePort {
  readonly enable: CellId;
  readonly address: CellId;
  readonly data: CellId;
  /** Divides the data into equal lanes, one for each bit; bit 0 enables the least significant lane. */
  readonly mask?: CellId;
}

/** Like covers and prints, it is looked at on each clock edge at which reset is low. */
export interface Assertion {
  /** A simulation checks both. A proof takes an `assume` as given. */
  readonly kind: 'assert' | 'assume';
  /** High in a cycle in which the enclosing conditions hold and the asserted one does not. */
  readonly violated: CellId;
  readonly scope: ScopeId;
  readonly message: string;
  /** `file:line:column` in the design's source. */
  readonly location: string;
}

/** A situation that a test should reach. */
export interface Cover {
  /** High in a cycle in which both the enclosing conditions and the covered one hold. */
  readonly hit: CellId;
  readonly scope: ScopeId;
  readonly message: string;
  readonly location: string;
}

/** One line of text, for each cycle in which `enable` is high. The parts do not include its newline. */
export interface Print {
  readonly enable: CellId;
  readonly scope: ScopeId;
  readonly parts: readonly (string | PrintedValue)[];
}

/** Decimal has no padding. The others show every digit of the unsigned bits, in lower case. */
export interface PrintedValue {
  readonly cell: CellId;
  readonly radix: 2 | 10 | 16;
  /** Only in decimal. */
  readonly signed: boolean;
  /** Only in decimal. A member's name stands in place of its code. */
  readonly enumeration?: Enumeration;
}
