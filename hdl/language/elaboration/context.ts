import type { Assertion, Pattern, PrintedValue } from '../netlist/netlist.ts';
import type { Driver } from './driver.ts';
import type { Net } from './net.ts';
import { DesignError, type Site } from './site.ts';

/** A `when`, whose arms are 0 (true) and `OTHERWISE`, or a `switchOn`, which has an arm for each case as well. */
export interface Decision {
  readonly selector: Net;
  readonly site: Site;
  readonly cases?: Pattern[][];
  /** Whether the cases cover every meaningful value, so that a wire needs no value for `OTHERWISE`. */
  readonly exhaustive?: () => boolean;
}

export const OTHERWISE = -1;

/** A body of statements: one arm of a decision, or the whole of a component. */
export interface Block {
  readonly within?: { readonly parent: Block; readonly decision: Decision; readonly arm: number };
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
}

/** One instance of a component, while it is being built. */
export class Instance {
  readonly id: number;
  readonly design: Design;
  readonly name: string;
  readonly component: string;
  readonly parent?: Instance;
  readonly body: Block = {};
  /** The block that statements are being added to. */
  block = this.body;
  /** Work that has to wait until the component's body has run. */
  readonly epilogue: (() => void)[] = [];
  readonly #names = new Set<string>();

  constructor(design: Design, name: string, component: string, parent?: Instance) {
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
    for (let n = 1; suffixes.some((suffix) => this.#names.has(unique + suffix)); n++) unique = `${name}_${n}`;
    for (const suffix of suffixes) this.#names.add(unique + suffix);
    return unique;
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

  /** Runs `statements` with `block` as the current block. */
  inBlock(block: Block, statements: () => void): void {
    const outer = this.block;
    this.block = block;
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
