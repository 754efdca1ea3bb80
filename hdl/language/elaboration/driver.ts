import type { Enumeration, Operation, Signal } from '../netlist/netlist.ts';
import { type Block, currentInstance, type Instance } from './context.ts';
import { type Assignment, resolveAssignments } from './last-assignment.ts';
import { constantOf, describe, type Net, requireVisible } from './net.ts';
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

/** A scalar signal, and the assignments that give it its value. */
export class Driver {
  readonly declaration: Declaration;
  readonly net: Net;
  readonly assignments: Assignment[] = [];
  /** The one instance that may assign the signal. The top component's inputs have none. */
  readonly owner?: Instance;
  /** A register's value in the next cycle. */
  next?: Net;
  readonly #home?: Block;

  constructor(declaration: Declaration) {
    const { kind, instance, leaf, fallback } = declaration;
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

  /** Records an assignment under the current conditions. `breadth` is how many scalars the statement assigns. */
  assign(value: Net, site: Site, breadth: number): void {
    const here = currentInstance();
    if (here !== this.owner) {
      const owner = this.owner ? `\`${this.owner.path}\`` : 'the test bench';
      throw new DesignError(`\`${this.path}\` is driven twice: by ${owner}, which owns it, and by \`${here.path}\``);
    }
    requireVisible(value);
    const hidden = this.assignments.find(
      (earlier) => earlier.breadth <= breadth && encloses(here.block, earlier.block),
    );
    if (hidden) {
      throw new DesignError(
        `\`${this.path}\` is driven twice: this assignment always overrides the one at ${hidden.site}; ` +
          'remove one, or put the later one under a `when`',
      );
    }
    this.assignments.push({ value, site, breadth, block: here.block });
  }

  /** Turns the assignments into logic. Runs in the owner, after its body. */
  finish(): void {
    const { kind, fallback, site } = this.declaration;
    if (kind === 'register') {
      this.next ??= resolveAssignments(this.path, this.assignments, this.#home, this.net);
    } else if (this.assignments.length === 0 && !fallback) {
      throw new DesignError(`${kind} \`${this.path}\` is never driven; assign it or give it a default`, site);
    } else {
      if (fallback) requireVisible(fallback);
      this.net.args.push(resolveAssignments(this.path, this.assignments, this.#home, fallback));
    }
  }
}

function encloses(outer: Block, inner: Block | undefined): boolean {
  while (inner && inner !== outer) inner = inner.within?.parent;
  return inner === outer;
}

/** Assigns each value that is present to the target in the same position. */
export function assignNets(targets: readonly Net[], values: readonly (Net | undefined)[]): void {
  const site = new Site();
  for (const [i, target] of targets.entries()) {
    const value = values[i];
    if (!value) continue;
    if (!target.driver || target.driver.declaration.sealed) {
      throw new DesignError(`${describe(target)} cannot be assigned; only a whole wire, register, port or field can`);
    }
    target.driver.assign(value, site, targets.length);
  }
}
