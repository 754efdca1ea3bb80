import type { Enumeration } from '../../netlist/netlist.ts';
import type { Namespace } from '../namespace.ts';

export function literal(width: number, value: bigint): string {
  if (width === 1) return `1'b${value}`;
  return value < 256n ? `${width}'d${value}` : `${width}'h${value.toString(16)}`;
}

/** The range of a declaration, with a space after it. A single bit has none. */
export function range(width: number): string {
  return width === 1 ? '' : `[${width - 1}:0] `;
}

/** Prints constants, and declares those members of enumerations that a module turns out to use. */
export class Constants {
  readonly declarations: string[] = [];
  readonly #namespace: Namespace;
  readonly #members = new Map<string, string>();
  readonly #byCode = new Map<Enumeration, Map<bigint, string>>();

  constructor(namespace: Namespace) {
    this.#namespace = namespace;
  }

  print(width: number, value: bigint, enumeration?: Enumeration): string {
    const number = literal(width, value);
    const member = enumeration && this.#membersOf(enumeration).get(value);
    if (member === undefined) return number;
    // A state machine's enumeration is called `Component.register`, and the module already says which component.
    const wanted = `${enumeration!.name.split('.').at(-1)}_${member}`
      .replace(/(?<=[a-z])(?=[A-Z])/g, '_')
      .toUpperCase();
    const key = `${wanted} ${number}`;
    if (!this.#members.has(key)) {
      this.#members.set(key, this.#namespace.claim(wanted));
      this.declarations.push(`localparam ${range(width)}${this.#members.get(key)} = ${number};`);
    }
    return this.#members.get(key)!;
  }

  #membersOf(enumeration: Enumeration): ReadonlyMap<bigint, string> {
    if (!this.#byCode.has(enumeration)) {
      const members = Object.entries(enumeration.codes).map(([member, code]) => [BigInt(code), member] as const);
      this.#byCode.set(enumeration, new Map(members.reverse()));
    }
    return this.#byCode.get(enumeration)!;
  }
}
