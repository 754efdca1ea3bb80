import type { Assertion, PrintedValue } from '../netlist/netlist.ts';
import type { Driver } from './driver.ts';
import { type Limited, requireAtMost } from './limits.ts';
import type { Net } from './net.ts';
import { DesignError, type Site } from './site.ts';

/** A chain of `when`s or a `switchOn`. Its arms are numbered from zero, and one more is `OTHERWISE`. */
export interface Decision {
  /** Not counting `OTHERWISE`. */
  readonly arms: number;
  /** The logic that picks a signal's value. `before` stands in the other arms, and may be absent if `gapIn` finds none. */
  choose(assigned: ReadonlyMap<number, Net>, before: Net | undefined): Net;
  /** The first situation that these arms do not cover. */
  gapIn(assigned: ReadonlyMap<number, unknown>): { where: string; site: Site } | undefined;
  /** Where it tests one of `nets`, if it does. */
  siteOf(nets: ReadonlySet<Net>): Site | undefined;
}

export const OTHERWISE = -1;

/** A body of statements: one arm of a decision, or the whole of a component. */
export interface Block {
  readonly within?: Arm;
  /** How many decisions enclose it. */
  readonly depth: number;
}

export interface Arm {
  readonly parent: Block;
  readonly decision: Decision;
  readonly arm: number;
}

export interface MemoryDraft {
  readonly name: string;
  readonly instance: Instance;
  readonly width: number;
  readonly depth: number;
  readonly contents: readonly bigint[];
  readonly writes: { enable: Net; address: Net; data: Net; mask?: Net }[];
}

interface Remark {
  readonly instance: Instance;
  readonly message: string;
  readonly site: Site;
}

export interface PrintDraft {
  readonly enable: Net;
  readonly instance: Instance;
  readonly parts: readonly (string | (Omit<PrintedValue, 'cell'> & { readonly net: Net }))[];
}

/** All that one elaboration has declared so far. */
export class Design {
  readonly instances: Instance[] = [];
  /** One for each signal, in order of declaration. */
  readonly drivers: Driver[] = [];
  readonly memories: MemoryDraft[] = [];
  readonly assertions: (Remark & { kind: Assertion['kind']; violated: Net })[] = [];
  readonly covers: (Remark & { hit: Net })[] = [];
  readonly prints: PrintDraft[] = [];
  readonly #counts: Partial<Record<Limited, number>> = {};

  count(what: Limited, more = 1): void {
    requireAtMost(what, (this.#counts[what] = (this.#counts[what] ?? 0) + more));
  }
}

/** One instance of a component, while it is being built. */
export class Instance {
  readonly id: number;
  readonly design: Design;
  readonly name: string;
  readonly component: string;
  readonly parent?: Instance;
  readonly body: Block = { depth: 0 };
  /** The block that statements are being added to. */
  block = this.body;
  /** Work that has to wait until the component's body has run. */
  readonly epilogue: (() => void)[] = [];
  readonly #names = new Set<string>();
  /** The last number that each name has gained. */
  readonly #numbers = new Map<string, number>();
  readonly #depth: number;

  constructor(design: Design, name: string, component: string, parent?: Instance) {
    this.#depth = parent ? parent.#depth + 1 : 0;
    requireAtMost('levels of instances', this.#depth);
    design.count('instances');
    this.id = design.instances.push(this) - 1;
    this.design = design;
    this.name = name;
    this.component = component;
    this.parent = parent;
  }

  get path(): string {
    return this.parent ? `${this.parent.path}.${this.name}` : this.name;
  }

  /** Reserves `name` and its `fields`, adding a number if need be so that a function may declare signals. */
  claim(name: string, fields: readonly string[] = []): string {
    if (typeof name !== 'string' || !/^[A-Za-z_]\w*(\.\w+)*$/.test(name)) {
      throw new DesignError(`\`${String(name)}\` is not a name; use letters, digits and \`_\`, with dots to group`);
    }
    const suffixes = ['', ...fields];
    let unique = name;
    while (suffixes.some((suffix) => this.#names.has(unique + suffix))) {
      this.#numbers.set(name, (this.#numbers.get(name) ?? 0) + 1);
      unique = `${name}_${this.#numbers.get(name)}`;
    }
    for (const suffix of suffixes) this.reserve(unique + suffix);
    return unique;
  }

  /** Keeps later claims from `name`. */
  reserve(name: string): void {
    this.#names.add(name);
  }

  /** Runs `build` with this as the current instance. */
  enter<T>(build: () => T): T {
    open.push(this);
    try {
      return build();
    } finally {
      open.pop();
    }
  }

  /** Runs `statements` in a block of their own. */
  inArm(within: Arm, statements: () => void): void {
    const outer = this.block;
    const depth = within.parent.depth + 1;
    requireAtMost('levels of conditions', depth);
    this.design.count('statements');
    this.block = { within, depth };
    try {
      statements();
    } finally {
      this.block = outer;
    }
  }
}

const open: Instance[] = [];

/** The instance whose body is running. */
export function currentInstance(): Instance {
  const instance = open.at(-1);
  if (!instance) throw new DesignError('hardware can be built only in the body of a component, during `elaborate`');
  return instance;
}
