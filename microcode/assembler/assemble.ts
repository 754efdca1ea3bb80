import { ROUTINE_CAUSES, type RoutineCause } from '../../hdl/processor/architecture/traps.ts';
import { MicroAddress, Microword, portOf, SIZES } from '../../hdl/processor/coprocessor/sequencer/microword.ts';
import type { MicroField, MicroRom } from '../../hdl/processor/coprocessor/sequencer/microword.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { Routines, Step, Transfer } from './source.ts';

/** One assembled microinstruction. */
export interface Line {
  readonly routine: string;
  /** Counted from 1 within the routine. */
  readonly number: number;
  /** In full, as in `move.object`. */
  readonly labels: readonly string[];
  readonly step: Step;
  /** With labels resolved. */
  readonly fields: Transfer['fields'];
}

export interface Microcode extends MicroRom {
  /** By address. */
  readonly lines: readonly Line[];
  /** The traps that can run a step of a user's. */
  readonly replaced?: readonly RoutineCause[];
}

export class MicrocodeError extends UserError {
  override name = 'MicrocodeError';
}

type Placed = Omit<Line, 'fields'>;

/** Transfers that want the same thing on one of these may share it. */
const BUSES: readonly MicroField[] = ['a', 'b', 'constant'];

const qualified = (routine: string, label: string): string => (label.startsWith('.') ? routine + label : label);

function fail({ routine, number }: Placed, problem: string): never {
  throw new MicrocodeError(`microcode routine \`${routine}\`, step ${number}: ${problem}`);
}

/** @throws MicrocodeError that names the routine and the step. */
export function assembleMicrocode(routines: Routines): Microcode {
  const placed = Object.entries(routines).flatMap(([name, routine]) => place(name, routine));
  const capacity = 2 ** MicroAddress.width;
  if (placed.length > capacity) {
    throw new MicrocodeError(`the microcode has ${placed.length} steps, and the sequencer can address ${capacity}`);
  }
  const addresses = new Map<string, number>();
  for (const [address, line] of placed.entries()) {
    for (const label of line.labels) {
      if (addresses.has(label)) fail(line, `the label \`${label}\` is defined twice`);
      addresses.set(label, address);
    }
  }
  const lines = placed.map((line, address): Line => {
    const fields = merge(line);
    const resolve = (label: unknown): number =>
      addresses.get(qualified(line.routine, String(label))) ?? fail(line, `the label \`${label}\` is not defined`);
    if (fields.target !== undefined) fields.target = resolve(fields.target);
    if (fields.next !== undefined) fields.next = resolve(fields.next);
    const goesOn = fields.flow === undefined || fields.flow === 'call';
    if (goesOn && placed[address + 1]?.routine !== line.routine) {
      fail(line, 'it runs off the end of the routine; end with `goto`, `back` or `finish`');
    }
    return { ...line, fields: fields.flow ? fields : { ...fields, flow: 'goto', next: address + 1 } };
  });
  const entryOf = (cause: RoutineCause): number => {
    if (!addresses.has(cause)) throw new MicrocodeError(`the microcode has no routine \`${cause}\``);
    return addresses.get(cause)!;
  };
  const entries = Object.fromEntries(ROUTINE_CAUSES.map((cause) => [cause, entryOf(cause)]));
  return { lines, words: lines.map(encode), entries: entries as Microcode['entries'] };
}

function place(routine: string, items: unknown): Placed[] {
  if (!Array.isArray(items) || !Array.isArray(items.at(-1))) {
    throw new MicrocodeError(
      `microcode routine \`${routine}\` must be an array of labels and steps that ends with a step`,
    );
  }
  const lines: Placed[] = [];
  let labels = [routine];
  for (const item of items) {
    if (typeof item === 'string') {
      labels.push(qualified(routine, item));
      continue;
    }
    const line = { routine, number: lines.length + 1, labels, step: item };
    if (!Array.isArray(item) || !item.every((transfer) => typeof transfer?.fields === 'object')) {
      fail(line, 'a step must be an array of transfers');
    }
    lines.push(line);
    labels = [];
  }
  return lines;
}

function merge(line: Placed): Partial<Record<MicroField, string | number | boolean>> {
  const users = new Map<string, Transfer>();
  for (const transfer of line.step) {
    if (transfer.fields.test && SIZES.some((size) => size === transfer.fields.b)) {
      fail(line, `\`${transfer.fields.b}\` comes too late in the cycle for a test; put it in a register first`);
    }
    for (const [field, value] of Object.entries(transfer.fields) as [MicroField, unknown][]) {
      if (!Object.hasOwn(Microword.fields, field)) fail(line, `the microword has no field \`${field}\``);
      const port = portOf(field);
      const other = users.get(port);
      const shares = BUSES.includes(field) && other?.fields[field] === value;
      if (other && other !== transfer && !shares) {
        fail(line, `\`${other.text}\` and \`${transfer.text}\` both use ${port}; put them in separate steps`);
      }
      users.set(port, transfer);
    }
  }
  if (new Set(line.step).size < line.step.length) fail(line, 'it has the same transfer twice');
  return Object.assign({}, ...line.step.map(({ fields }) => fields));
}

function encode(line: Line): bigint {
  try {
    return Microword.encode(line.fields as Parameters<typeof Microword.encode>[0]);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // A design error starts with a place in the design's source, which would mislead here.
    return fail(line, error.message.replace(/^.*?(?=field `)/, '').replace(' of the value', ''));
  }
}
