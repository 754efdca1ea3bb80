/** The statements that watch a design, and add nothing to its hardware. */
import type { Assertion, PrintedValue } from './netlist/netlist.ts';
import { currentInstance, type PrintDraft } from './elaboration/context.ts';
import { underCurrentConditions } from './elaboration/last-assignment.ts';
import { requireVisible } from './elaboration/net.ts';
import { DesignError, Site } from './elaboration/site.ts';
import { type Condition, conditionNet, not } from './expressions.ts';
import { isValue, NETS, SHAPE, type Value } from './values/shape.ts';
import { StructShape } from './values/struct.ts';

/** States that `condition` is high in every cycle in which the enclosing conditions hold. */
export function assert(condition: Condition, message: string): void {
  addAssertion('assert', condition, message);
}

/** States what the design may expect of its surroundings. A proof takes it as given, and a simulation checks it. */
export function assume(condition: Condition, message: string): void {
  addAssertion('assume', condition, message);
}

function addAssertion(kind: Assertion['kind'], condition: Condition, message: string): void {
  const instance = currentInstance();
  const violated = underCurrentConditions(conditionNet(not(condition)));
  instance.design.assertions.push({ kind, violated, instance, message, site: new Site() });
}

/** Names a situation that a test should reach. A simulation counts its cycles, and a prover looks for one. */
export function cover(condition: Condition, message: string): void {
  const instance = currentInstance();
  const hit = underCurrentConditions(conditionNet(condition));
  instance.design.covers.push({ hit, instance, message, site: new Site() });
}

const RADIXES: Readonly<Record<string, PrintedValue['radix']>> = { '{}': 10, '{:x}': 16, '{:b}': 2 };

/**
 * Prints a line in every simulated cycle in which the enclosing conditions hold. Each `{}` in `format` stands for the
 * next value, `{:x}` shows it in hexadecimal and `{:b}` in binary. `{{` and `}}` are braces.
 */
export function print(format: string, ...values: readonly Value[]): void {
  if (typeof format !== 'string') throw new DesignError("`print` starts with a format, as in print('{}', value)");
  const pieces = format.split(/(\{\{|\}\}|\{[^{}]*\}|[{}])/);
  const places = pieces.filter((piece) => Object.hasOwn(RADIXES, piece)).length;
  let next = 0;
  const stray = pieces.find((piece) => /[{}]/.test(piece) && !/^(\{\{|\}\})$/.test(piece) && !RADIXES[piece]);
  if (stray) throw new DesignError(`\`print\` knows {}, {:x} and {:b}, not ${stray}; write {{ or }} for a brace`);
  if (places !== values.length) {
    throw new DesignError(`this format has places for ${places} values, but \`print\` is given ${values.length}`);
  }
  const parts = pieces.flatMap((piece, i) => {
    if (i % 2 === 0) return piece || [];
    return piece in RADIXES ? partsOf(values[next++], RADIXES[piece]) : piece[0];
  });
  const instance = currentInstance();
  instance.design.prints.push({ enable: underCurrentConditions(conditionNet(true)), instance, parts });
}

function partsOf(value: Value, radix: PrintedValue['radix']): PrintDraft['parts'] {
  if (!isValue(value)) throw new DesignError(`\`print\` shows signals; put ${String(value)} in the format itself`);
  const shape = value[SHAPE];
  if (shape instanceof StructShape) {
    const fields = Object.keys(shape.fields).flatMap((field, i) => [
      `${i > 0 ? ', ' : ''}${field}: `,
      ...partsOf(Reflect.get(value, field), radix),
    ]);
    return ['{', ...fields, '}'];
  }
  const [[net], [{ signed, enumeration }]] = [value[NETS], shape.leaves];
  requireVisible(net);
  return [radix === 10 ? { net, radix, signed, enumeration } : { net, radix, signed: false }];
}
