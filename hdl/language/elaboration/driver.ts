import type { Enumeration, Operation, Signal } from '../netlist/netlist.ts';
import { type Block, currentInstance, type Instance } from './context.ts';
import { type Guarded, resolveAssignments } from './last-assignment.ts';
import { concatNet, constantOf, type Net, requireVisible, sliceNet } from './net.ts';
import { DesignError, Site } from './site.ts';

/** One scalar of a shape. */
export interface Leaf {
  /** Empty for a scalar shape; for a field of a struct, its path, such as `.store.address`. */
  readonly field: string;
  readonly width: number;
  readonly signed: boolean;
  readonly enumeration?: Enumeration;
}

export interface Declaration {
  readonly kind: Signal['kind'];
  readonly name: string;
  readonly leaf: Leaf;
  readonly instance: Instance;
  readonly site: Site;
  /** A wire's default, or a register's initial value. */
  readonly fallback?: Net;
  /** Set for a signal that takes no assignments: a named value, or the output of a synchronous read port. */
  readonly sealed?: boolean;
}

export interface Assignment extends Guarded {
  /** The lowest bit of the signal that it assigns. */
  readonly low: number;
  readonly site: Site;
  /** A field may be assigned after its whole struct: a narrower statement refines a broader one. */
  readonly breadth: number;
}

/** A scalar signal, and the assignments that give it its value. */
export class Driver {
  readonly declaration: Declaration;
  readonly net: Net;
  readonly assignments: Assignment[] = [];
  /** The one instance that may assign the signal. The top component's inputs have none. */
  readonly owner?: Instance;
  /** A register's value in the next cycle. */
  next?: Net;
  /** Whether any hardware uses the signal. */
  isRead = false;
  /** Of a one-bit input: where its component's body first takes it from the ports. */
  mentioned?: Site;
  readonly #home?: Block;
  /** For each block, the assignments anywhere inside it, by their lowest bits. */
  #inside?: Map<Block, Map<number, Assignment[]>>;

  constructor(declaration: Declaration) {
    const { kind, instance, leaf, fallback } = declaration;
    instance.design.count('signals and memories');
    this.declaration = declaration;
    this.owner = kind === 'input' ? instance.parent : instance;
    // A wire declared inside a `when` is read only there, so the conditions around its declaration do not apply to it.
    this.#home = kind === 'register' ? instance.body : this.owner?.block;
    const operation: Operation = this.owner
      ? { op: kind === 'register' ? 'register' : 'wire' }
      : { op: 'input', initial: (fallback && constantOf(fallback)) ?? 0n };
    this.net = { operation, width: leaf.width, args: [], instance, driver: this };
    instance.design.drivers.push(this);
  }

  get path(): string {
    return `${this.declaration.instance.path}.${this.declaration.name}`;
  }

  get isPort(): boolean {
    return this.declaration.kind === 'input' || this.declaration.kind === 'output';
  }

  /** Assigns the bits from `low` up under the current conditions. `breadth` is how many scalars the statement assigns. */
  assign(value: Net, low: number, site: Site, breadth: number): void {
    const here = currentInstance();
    if (here !== this.owner) {
      const owner = this.owner ? `\`${this.owner.path}\`` : 'the test bench';
      throw new DesignError(`\`${this.path}\` is driven twice: by ${owner}, which owns it, and by \`${here.path}\``);
    }
    requireVisible(value);
    here.design.count('statements');
    const assignment = { value, low, site, breadth, block: here.block };
    const hidden = this.#hiddenBy(assignment);
    if (hidden) {
      throw new DesignError(
        `\`${this.path}\` is driven twice: this assignment always overrides the one at ${hidden.site}; ` +
          'remove one, or put the later one under a `when`',
      );
    }
    this.assignments.push(assignment);
    this.#inside ??= new Map();
    for (let block: Block | undefined = here.block; block; block = block.within?.parent) {
      const byLow = this.#inside.get(block) ?? new Map<number, Assignment[]>();
      if (!byLow.get(low)?.push(assignment)) this.#inside.set(block, byLow.set(low, [assignment]));
    }
  }

  /** Turns the assignments into logic. Runs in the owner, after its body. */
  finish(): void {
    const { kind, fallback } = this.declaration;
    this.#inside = undefined;
    if (kind === 'register') this.next ??= this.#resolve(this.net);
    else {
      if (fallback) requireVisible(fallback);
      this.net.args.push(this.#resolve(fallback));
    }
  }

  #hiddenBy({ value, low, breadth, block }: Assignment): Assignment | undefined {
    const byLow = this.#inside?.get(block);
    const end = low + value.width;
    for (let bit = low; byLow && bit < end; bit++) {
      const hidden = byLow.get(bit)?.find((earlier) => earlier.breadth <= breadth && bit + earlier.value.width <= end);
      if (hidden) return hidden;
    }
    return undefined;
  }

  /** Cuts the signal wherever an assignment begins or ends, and resolves each piece as a signal of its own. */
  #resolve(fallback: Net | undefined): Net {
    const { kind, site } = this.declaration;
    const cuts = new Set([0, this.net.width]);
    for (const { low, value } of this.assignments) cuts.add(low).add(low + value.width);
    const edges = [...cuts].sort((a, b) => a - b);
    const pieces = new Map(edges.slice(1).map((end, i) => [edges[i], { width: end - edges[i], all: [] as Guarded[] }]));
    for (const { low, value, block } of this.assignments) {
      for (let offset = 0; offset < value.width;) {
        const { width, all } = pieces.get(low + offset)!;
        all.push({ value: sliceNet(value, offset, width), block });
        offset += width;
      }
    }
    const nets = [...pieces].map(([low, { width, all }]) => {
      const path = pieces.size === 1 ? this.path : `${this.path}[${width > 1 ? `${low + width - 1}:` : ''}${low}]`;
      if (all.length === 0 && !fallback) {
        throw new DesignError(`${kind} \`${path}\` is never driven; assign it or give it a default`, site);
      }
      return resolveAssignments(path, all, this.#home, fallback && sliceNet(fallback, low, width));
    });
    return concatNet(nets.reverse());
  }
}

export interface SignalRequest extends Pick<Declaration, 'kind' | 'name' | 'sealed'> {
  readonly leaves: readonly Leaf[];
  /** One for each leaf. */
  readonly fallbacks?: readonly Net[];
  readonly site?: Site;
}

/** Declares one signal of `instance` for each leaf, and returns their nets. */
export function declareSignals(instance: Instance, request: SignalRequest): Net[] {
  const { kind, leaves, fallbacks, sealed, site = new Site() } = request;
  const fields = leaves.map((leaf) => leaf.field);
  const name = instance.claim(request.name, fields);
  return leaves.map((leaf, i) => {
    const driver = new Driver({
      kind,
      name: name + leaf.field,
      leaf,
      instance,
      site,
      sealed,
      fallback: fallbacks?.[i],
    });
    driver.owner?.epilogue.push(() => driver.finish());
    return driver.net;
  });
}
