import { pushSigned, pushSigned32, pushUnsigned } from './leb128.ts';
import {
  blockOpcodes,
  BR_TABLE,
  CALL_INDIRECT,
  constOpcodes,
  EMPTY_BLOCK_TYPE,
  indexedOpcodes,
  memoryOpcodes,
  plainOpcodes,
  type ValueType,
  VECTOR_PREFIX,
  vectorOpcodes,
} from './opcodes.ts';

export interface Signature {
  /** The name that the function is exported under. */
  readonly name: string;
  readonly params: readonly ValueType[];
  readonly results: readonly ValueType[];
}

/** One function, assembled instruction by instruction. Every method that appends returns `this`. */
export class WasmFunction {
  readonly signature: Signature;
  /** The locals that follow the parameters. */
  readonly locals: ValueType[] = [];
  readonly code: number[] = [];
  /** The body in the text format, if a listing was asked for. */
  readonly listing?: string[];
  /** Where in `code` there are branches that nearly always go one way. */
  readonly hints: { readonly offset: number; readonly isTaken: boolean }[] = [];
  #depth = 0;

  constructor(signature: Signature, withListing = false) {
    this.signature = signature;
    this.listing = withListing ? [] : undefined;
  }

  /** How many blocks are open. */
  get depth(): number {
    return this.#depth;
  }

  /** Declares a local, which starts as zero, and returns its index. */
  local(type: ValueType): number {
    return this.signature.params.length + this.locals.push(type) - 1;
  }

  op(name: keyof typeof plainOpcodes): this {
    this.code.push(plainOpcodes[name]);
    if (name === 'end' || name === 'else') this.#depth--;
    this.listing?.push(this.#indent(name));
    if (name === 'else') this.#depth++;
    return this;
  }

  vector(name: keyof typeof vectorOpcodes): this {
    this.code.push(VECTOR_PREFIX);
    pushUnsigned(this.code, vectorOpcodes[name]);
    this.listing?.push(this.#indent(name));
    return this;
  }

  /** Opens a block that yields no value. `op('end')` closes it. */
  begin(kind: keyof typeof blockOpcodes): this {
    this.code.push(blockOpcodes[kind], EMPTY_BLOCK_TYPE);
    this.listing?.push(this.#indent(kind));
    this.#depth++;
    return this;
  }

  /** Says which way the next instruction, an `if` or a `br_if`, nearly always goes. */
  hint(isTaken: boolean | undefined): this {
    if (isTaken !== undefined) this.hints.push({ offset: this.code.length, isTaken });
    return this;
  }

  indexed(name: keyof typeof indexedOpcodes, index: number): this {
    this.code.push(indexedOpcodes[name]);
    pushUnsigned(this.code, index);
    this.listing?.push(this.#indent(`${name} ${index}`));
    return this;
  }

  get(local: number): this {
    return this.indexed('local.get', local);
  }

  set(local: number): this {
    return this.indexed('local.set', local);
  }

  /** The value may be given as signed or as unsigned. */
  const(type: ValueType, value: number | bigint): this {
    this.code.push(constOpcodes[type]);
    if (type === 'i32' && typeof value === 'number') pushSigned32(this.code, value | 0);
    else pushSigned(this.code, BigInt.asIntN(type === 'i32' ? 32 : 64, BigInt(value)));
    this.listing?.push(this.#indent(`${type}.const ${value}`));
    return this;
  }

  /** A load or store, `offset` bytes past the address on the stack. It promises no alignment. */
  memory(name: keyof typeof memoryOpcodes, offset = 0): this {
    if (name.startsWith('v128')) this.code.push(VECTOR_PREFIX);
    this.code.push(memoryOpcodes[name], 0);
    pushUnsigned(this.code, offset);
    this.listing?.push(this.#indent(`${name} offset=${offset} align=1`));
    return this;
  }

  branchTable(labels: readonly number[], otherwise: number): this {
    this.code.push(BR_TABLE);
    for (const operand of [labels.length, ...labels, otherwise]) pushUnsigned(this.code, operand);
    this.listing?.push(this.#indent(`br_table ${[...labels, otherwise].join(' ')}`));
    return this;
  }

  /** Calls an element of the table, which must have the signature of the module's function at position `like`. */
  callIndirect(like: number): this {
    this.code.push(CALL_INDIRECT);
    for (const operand of [like, 0]) pushUnsigned(this.code, operand);
    this.listing?.push(this.#indent(`call_indirect (type ${like})`));
    return this;
  }

  /** Annotates the last instruction in the listing. */
  comment(text: string | undefined): this {
    if (this.listing && text) this.listing[this.listing.length - 1] += ` ;; ${text}`;
    return this;
  }

  #indent(text: string): string {
    return '  '.repeat(this.#depth) + text;
  }
}
