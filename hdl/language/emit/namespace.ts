/** Hands out identifiers that are legal, distinct and as close as they can be to the names asked for. */
export class Namespace {
  readonly #reserved: ReadonlySet<string>;
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  constructor(reserved: ReadonlySet<string>) {
    this.#reserved = reserved;
  }

  /** `store.address` becomes `store_address`, a reserved word gains `_`, and a name that is taken gains a number. */
  claim(wanted: string): string {
    const base = spell(wanted);
    let name = this.#reserved.has(base) ? `${base}_` : base;
    let count = this.#counts.get(base) ?? 0;
    while (this.#taken.has(name)) name = spell(`${base}_${++count}`);
    this.#counts.set(base, count);
    this.#taken.add(name);
    return name;
  }

  /** Claims several names, so that one which needs no change never loses its place to one that does. */
  claimAll(wanted: readonly string[]): string[] {
    const isFine = (name: string): boolean => spell(name) === name && !this.#reserved.has(name);
    const kept = wanted.map((name) => (isFine(name) && !this.#taken.has(name) ? this.claim(name) : undefined));
    return kept.map((name, i) => name ?? this.claim(wanted[i]));
  }
}

/** Never two underscores together, which Verilator would spell differently in C++. */
function spell(text: string): string {
  return text.replace(/[\W_]+/g, '_').replace(/^(?=\d|$)/, '_');
}

/** The words of some text, as a set. */
export function wordSet(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}
