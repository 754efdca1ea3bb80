/** WebAssembly written as statements, so that the translation of a routine can follow its original line by line. */
import { apply, branch, branchIf, call, get, isZero, sequence, set, when, type Code } from '../../../wasm/code.ts';
import { WasmFunction, type Signature } from '../../../wasm/function.ts';

/** As code, it gives its value. */
export type Variable = Code & { set(value: Code): void };

/** Makes the code of a call. */
export type Callee = (...operands: Code[]) => Code;

export const differ = (x: Code, y: Code): Code => apply('i32.ne', x, y);

/** The body of one function. Each method adds a statement. */
export class Procedure {
  readonly #fn: WasmFunction;

  constructor(fn: WasmFunction) {
    this.#fn = fn;
  }

  do(...code: Code[]): void {
    sequence(...code)(this.#fn);
  }

  let(value: Code): Variable {
    const local = this.#fn.local('i32');
    this.do(set(local, value));
    return Object.assign(sequence(get(local)), { set: (next: Code) => this.do(set(local, next)) });
  }

  if(condition: Code, body: () => void, otherwise?: () => void): void {
    this.do(when(condition, body, otherwise));
  }

  while(condition: Code, body: () => void): void {
    const [done, again] = [this.#fn.begin('block').depth, this.#fn.begin('loop').depth];
    this.do(branchIf(isZero(condition), done), body, branch(again), apply('end'), apply('end'));
  }

  return(value: Code): void {
    this.do(apply('return', value));
  }

  returnIf(condition: Code, value: Code): void {
    this.if(condition, () => this.return(value));
  }
}

/** The functions of one module, which take words and give one. */
export class Procedures {
  readonly functions: WasmFunction[] = [];
  readonly #imports: number;

  constructor(imported: readonly Signature[]) {
    this.#imports = imported.length;
  }

  /** `body` writes the statements and returns the code of the result. It names each of the function's parameters. */
  define(name: string, body: (procedure: Procedure, ...parameters: Code[]) => Code): Callee {
    const params = Array.from({ length: body.length - 1 }, () => 'i32' as const);
    const fn = new WasmFunction({ name, params, results: ['i32'] });
    const index = this.#imports + this.functions.push(fn) - 1;
    sequence(body(new Procedure(fn), ...params.map((_, local) => get(local))))(fn);
    return (...operands) => call(index, ...operands);
  }
}
