import type { WasmFunction } from '../../wasm/function.ts';
import { encodeModule } from '../../wasm/module.ts';
import type { Storage } from '../storage.ts';
import type { Code } from './code.ts';
import type { Program } from './effects.ts';
import { cycleFunctions, runFunction } from './loops.ts';

/** Its `run` is a `Stepper`. */
export function compileStepper(program: Program, storage: Storage): Code {
  return codeOf([...cycleFunctions(program, storage), runFunction()], storage);
}

/** Its `cycle` does the program once. */
export function compileSampler(program: Program, storage: Storage): Code {
  return codeOf(cycleFunctions(program, storage), storage);
}

export function codeOf(functions: readonly WasmFunction[], storage: Storage, withTable = false): Code {
  return { wasm: encodeModule(functions, withTable), tables: storage.tables() };
}
