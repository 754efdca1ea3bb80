/** Refuses what a user's module exports, unless it is parts that can go together in one machine. */
import * as v from 'valibot';
import { UserError } from '../../hdl/errors/user-error.ts';
import { OPCODES } from '../../hdl/processor/architecture/encoding.ts';
import { UNIT_OPCODE } from '../../hdl/processor/architecture/fields.ts';
import { STANDARD_EVENTS } from '../../hdl/processor/parts/counters.ts';
import { PartError, PLACES, type Part, type PartOption } from '../../hdl/processor/parts/part.ts';
import { OPTIONS, type Option } from './table.ts';
import { spell } from './text.ts';
import { choice, count, flag, type ValueType } from './values.ts';

/** The forwarding unit's seam is tied to the sequencer's, and is no promise. */
const OPEN_PLACES = Object.keys(PLACES).filter((place) => place !== 'forwarding');

/** What `run`, `emit` and `synth` take besides the table of options. The command line adds its own. */
const OTHER_ARGUMENTS = [
  'args',
  'streams',
  'signal',
  'onWarning',
  'onProgress',
  'onListening',
  'cache',
  'memory',
  'core',
  'top',
  'seed',
];

const CamelCase = v.pipe(v.string(), v.regex(/^[a-z][a-zA-Z\d]*$/, 'a name must be in camel case'));
const Whole = v.pipe(v.number(), v.integer(), v.minValue(0));

const Declaration = v.strictObject({
  name: v.pipe(
    v.string(),
    v.regex(/^[\p{L}\d][^\p{Cc}]*$/u, 'a name must start with a letter or a digit, and be one line'),
  ),
  place: v.picklist(OPEN_PLACES),
  hardware: v.function(),
  state: v.optional(v.function()),
  counters: v.optional(v.array(CamelCase)),
  options: v.optional(
    v.record(
      CamelCase,
      v.strictObject({
        meaning: v.string(),
        default: v.union([v.boolean(), v.string(), Whole]),
        choices: v.optional(v.array(v.string())),
        min: v.optional(Whole),
        max: v.optional(Whole),
        powersOfTwo: v.optional(v.boolean()),
      }),
    ),
  ),
  instructions: v.optional(
    v.record(
      v.pipe(v.string(), v.regex(/^[a-z][a-z\d-]*[!?]?$/, 'a name must be of lower-case letters, digits and hyphens')),
      v.strictObject({
        opcode: v.pipe(Whole, v.maxValue(UNIT_OPCODE.max)),
        operands: v.picklist([1, 2]),
        model: v.function(),
      }),
    ),
  ),
});

export function checkParts(exported: unknown, file: string): Part[] {
  const given = [exported].flat();
  if (given.length === 0 || given.some((each) => typeof each !== 'object' || each === null)) {
    throw new UserError(`${file}: its default export must be a part, or an array of parts`);
  }
  const parts = (given as Part[]).map((each, i) => checkPart(each, { name: String(each.name ?? i + 1), file }));
  const ours = (names: readonly string[]): Map<string, string> => new Map(names.map((name) => [name, 'Flophouse']));
  const owners = {
    name: ours([]),
    place: ours([]),
    option: ours([...Object.keys(OPTIONS), ...OTHER_ARGUMENTS].map((name) => `--${spell(name)}`)),
    counter: ours(STANDARD_EVENTS),
    instruction: ours(Object.keys(OPCODES)),
    opcode: ours([]),
  };
  for (const part of parts) {
    const claim = (kind: keyof typeof owners, what: string, owner = `the part \`${part.name}\``): void => {
      const earlier = owners[kind].get(what);
      if (earlier) throw new PartError(part, `the ${kind} \`${what}\` is taken by ${earlier}`);
      owners[kind].set(what, owner);
    };
    if (part.place !== 'unit') claim('place', part.place);
    claim('name', part.name, 'another part');
    for (const name of Object.keys(part.options ?? {})) claim('option', `--${spell(name)}`);
    for (const name of part.counters ?? []) claim('counter', name);
    for (const [name, { opcode }] of Object.entries(part.instructions ?? {})) {
      claim('instruction', name);
      claim('opcode', String(opcode), `the instruction \`${name}\``);
    }
  }
  return parts;
}

function checkPart(part: Part, place: Pick<Part, 'name' | 'file'>): Part {
  const [issue] = v.safeParse(Declaration, part, { abortEarly: true }).issues ?? [];
  if (issue) {
    const path = `\`${v.getDotPath(issue)}\``;
    const isAboutKey = issue.type === 'strict_object' && issue.expected !== 'Object';
    const fault = issue.expected === 'never' ? `${path} is not a field that it can have` : `it lacks ${path}`;
    throw new PartError(place, isAboutKey ? fault : `${path}: ${issue.message}`);
  }
  if ((part.place === 'unit') !== Object.keys(part.instructions ?? {}).length > 0) {
    throw new PartError(place, 'a part has `instructions` if its place is `unit`, and only then');
  }
  for (const [name, option] of Object.entries(part.options ?? {})) {
    const type = typeOf(option);
    if (!type.accepts(option.default))
      throw new PartError(place, `the default of \`${name}\` must be ${type.expected}`);
  }
  return { ...part, file: place.file };
}

export function optionOf(option: PartOption): Option {
  return { type: typeOf(option), meaning: option.meaning, default: option.default };
}

function typeOf(option: PartOption): ValueType<unknown> {
  if ('choices' in option) return choice(option.choices);
  if (typeof option.default === 'boolean') return flag;
  const { min = 0, max, powersOfTwo } = option as Extract<PartOption, { default: number }>;
  return count({ min, max, step: powersOfTwo ? 'powers of two' : 1 });
}
