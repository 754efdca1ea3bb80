/** A part of the machine declares all that belongs to it. The built-in parts and a user's are the same kind of thing. */
import { UserError } from '../../errors/user-error.ts';
import type { Component } from '../../language/index.ts';
import type { AddedInstruction } from '../architecture/instructions.ts';
import type { SystemParameters } from './parameters.ts';

/** Where each part lies in the board. A place holds one part, but for `unit`, which holds any number. */
export const PLACES = {
  predictor: 'chip.core.predictor',
  instructionCache: 'chip.memory.instructionCache',
  dataCache: 'chip.memory.dataCache',
  multiplier: 'chip.core.execute.alu.multiplier',
  divider: 'chip.core.execute.alu.divider',
  unit: 'chip.core.execute.alu.unit',
  stackLimit: 'chip.coprocessor.limit',
  tro: 'chip.coprocessor.tro',
  underflow: 'chip.coprocessor.underflow',
  forwarding: 'chip.coprocessor.forwarding',
} as const;

export type Place = keyof typeof PLACES;

export type PartOption = { readonly meaning: string } & (
  | { readonly default: boolean }
  | { readonly default: string; readonly choices: readonly string[] }
  | { readonly default: number; readonly min?: number; readonly max?: number; readonly powersOfTwo?: boolean }
);

export type PartOptions = Readonly<Record<string, PartOption>>;

export type PartSettings<Options extends PartOptions = PartOptions> = {
  readonly [Name in keyof Options]: Widened<Options[Name]['default']>;
};

type Widened<T> = T extends boolean ? boolean : T extends number ? number : string;

/** An instruction `name rT,rA` or `name rT,rA,rB` that a unit adds. */
export interface PartInstruction<State = unknown> {
  /** From 0 to 511, and no other instruction's. */
  readonly opcode: number;
  readonly operands: 1 | 2;
  /** What goes to rT, from the unsigned contents of rA and rB. Only the instruction-level model calls it. */
  model(a: number, b: number, state: State): number;
}

export interface Part<Options extends PartOptions = PartOptions, State = unknown> {
  /** For messages, and the title of its group in GTKWave. */
  readonly name: string;
  readonly place: Place;
  /** The module that it came from, for messages. The loader fills this in. */
  readonly file?: string;
  /** By their names in camel case. */
  readonly options?: Options;
  /** Outputs of the component, besides those of its place. The board adds each to a counter in every cycle. */
  readonly counters?: readonly string[];
  readonly instructions?: Readonly<Record<string, PartInstruction<State>>>;
  /** What the model's instructions keep between calls, as it is at reset. */
  state?(options: PartSettings<Options>): State;
  hardware(options: PartSettings<Options>, machine: SystemParameters): Component;
}

export class PartError extends UserError {
  override name = 'PartError';

  constructor({ name, file }: Pick<Part, 'name' | 'file'>, fault: string) {
    super(`${file === undefined ? '' : `${file}: `}the part \`${name}\`: ${fault}`);
  }
}

/** Gives its argument, with the types of its options and state worked out. */
export function part<Options extends PartOptions, State = undefined>(
  definition: Part<Options, State>,
): Part<Options, State> {
  return definition;
}

export function settingsOf({ options = {} }: Part, { partSettings }: SystemParameters): PartSettings {
  return Object.fromEntries(
    Object.entries(options).map(([name, option]) => [name, partSettings?.[name] ?? option.default]),
  );
}

export function partsIn({ parts = [] }: Pick<SystemParameters, 'parts'>, place: Place): Part[] {
  return parts.filter((each) => each.place === place);
}

export function pathOf(part: Part, machine: SystemParameters): string {
  return PLACES[part.place] + (part.place === 'unit' ? partsIn(machine, 'unit').indexOf(part) : '');
}

/** Every instruction that the machine's parts add. */
export function addedInstructions({ parts = [] }: Pick<SystemParameters, 'parts'>): AddedInstruction[] {
  return parts.flatMap(({ instructions = {} }) =>
    Object.entries(instructions).map(([name, each]) => ({ ...each, name })),
  );
}
