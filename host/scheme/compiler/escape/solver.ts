/** Sets that only grow, and rules that react to each new member, run until nothing changes. */

type Rule<Item> = (item: Item) => void;

export class Solver<Item> {
  readonly #waiting: { readonly rules: readonly Rule<Item>[]; readonly count: number; readonly item: Item }[] = [];

  set(...items: readonly Item[]): Growing<Item> {
    return new Growing(this, items);
  }

  /** Only the rules that are there now hear of the item. A later one finds it in its set. */
  announce(rules: readonly Rule<Item>[], item: Item): void {
    if (rules.length > 0) this.#waiting.push({ rules, count: rules.length, item });
  }

  solve(): void {
    for (let next = this.#waiting.pop(); next; next = this.#waiting.pop()) {
      for (let i = 0; i < next.count; i++) next.rules[i](next.item);
    }
  }
}

export class Growing<Item> {
  readonly items: Set<Item>;
  readonly #solver: Solver<Item>;
  readonly #rules: Rule<Item>[] = [];
  #awaited: Map<Item, (() => void)[]> | undefined;

  constructor(solver: Solver<Item>, items: readonly Item[]) {
    this.#solver = solver;
    this.items = new Set(items);
  }

  add(item: Item): void {
    if (this.items.has(item)) return;
    this.items.add(item);
    this.#solver.announce(this.#rules, item);
  }

  /** Applies a rule once to each member, present or future. */
  each(rule: Rule<Item>): void {
    this.#rules.push(rule);
    for (const item of this.items) this.#solver.announce([rule], item);
  }

  /** Does something if one item is a member, or once it becomes one. */
  once(item: Item, act: () => void): void {
    if (this.items.has(item)) return act();
    if (!this.#awaited) {
      const awaited = (this.#awaited = new Map<Item, (() => void)[]>());
      this.#rules.push((added) => awaited.get(added)?.forEach((waiting) => waiting()));
    }
    if (!this.#awaited.get(item)?.push(act)) this.#awaited.set(item, [act]);
  }

  into(other: Growing<Item>): void {
    this.each((item) => other.add(item));
  }
}
