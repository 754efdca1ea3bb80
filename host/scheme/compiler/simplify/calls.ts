/** Simplifies calls: picks the clause of a known procedure, inlines the library's small ones, and packs arguments. */
import { TAG_MASK, TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import { formatLocation } from '../../../source/location.ts';
import type { Clause as ExpandedClause, Expression } from '../expanded/expressions.ts';
import { takesWord } from '../lower/primitives/index.ts';
import {
  atomize,
  block,
  branch,
  drop,
  field,
  fixnum,
  isAtom,
  NULL,
  primitive,
  string,
  use,
  word,
} from '../tree/nodes.ts';
import { accepts, takesList, unpacked, UNPACKED_ARGUMENTS } from '../tree/tree.ts';
import type { Clause, Node, Place, Procedure, Step } from '../tree/tree.ts';
import type { Simplifier } from './simplifier.ts';

/** No more computed operands than this wait in a frame for the others. */
const MAX_WAITING = 20;

const MAX_OPERANDS = 2 ** 14;

const RECORD_OPERATIONS = new Set(['%record', '%record-of?', '%record-field', '%set-record-field!']);

export function callNode(simplifier: Simplifier, operator: Node, operands: readonly Node[]): Node {
  if (operator.kind === 'block' && operator.result.kind === 'procedure') {
    return block([...operator.steps], callNode(simplifier, operator.result, operands));
  }
  if (operator.kind !== 'procedure') return invoke(simplifier, operator, operands);
  const { at } = simplifier;
  const clause = operator.procedure.clauses.find((candidate) => accepts(candidate, operands.length));
  if (!clause) {
    return block(operands.map(drop), wrongCount(simplifier, operator.procedure, fixnum(operands.length)));
  }
  const { declared } = clause;
  if (operands.length <= MAX_WAITING) {
    if (declared.operator) return primitive(declared.operator, operands, at);
    if (declared.associative) return operands.reduce((left, right) => callNode(simplifier, operator, [left, right]));
  }
  const source = simplifier.sources.get(clause);
  if (source && (declared.inline || isRecordOperation(simplifier, source))) return inline(simplifier, source, operands);
  return { kind: 'call', clause, operands: pack(simplifier, clause, operands), at };
}

export function simplifyPrimitive(simplifier: Simplifier, call: Extract<Expression, { kind: 'primitive' }>): Node {
  const { name } = call;
  const operands = call.operands.map((operand, i) =>
    operand.kind === 'constant' && operand.value.kind === 'integer' && takesWord(name, i)
      ? word(Number(BigInt.asIntN(32, operand.value.value)))
      : simplifier.expression(operand),
  );
  if (name === '%word') return operands[0];
  if (name === '%invoke') return { kind: 'invoke', operands, at: simplifier.at };
  if (name === '%spread') return spread(simplifier, operands[0], operands[1]);
  return primitive(name, operands, simplifier.at);
}

/** The error for a call with `count` arguments that no clause accepts. */
export function wrongCount(simplifier: Simplifier, { name, at, clauses }: Procedure, count: Node): Node {
  const counts = clauses.map(({ required, variadic }) => (variadic ? `at least ${required}` : `${required}`));
  const wanted =
    counts.length > 1 ? `${counts.slice(0, -1).join(', ')} or ${counts.at(-1)}` : (counts[0] ?? 'no number of');
  const who = name ?? (at ? `the procedure at ${formatLocation(at)}` : 'a procedure');
  const noun = /^(at least )?1$/.test(wanted) ? 'argument' : 'arguments';
  return simplifier.callRoot('%wrong-count', [string(`${who} takes ${wanted} ${noun}, but got`), count]);
}

/** The procedures of `define-record-type` are opened up too, so that a record is made in its user's frame. */
function isRecordOperation({ globals }: Simplifier, { body }: ExpandedClause): boolean {
  if (body.kind === 'primitive') return RECORD_OPERATIONS.has(body.name) && body.operands.length <= MAX_WAITING;
  if (body.kind !== 'call' || body.operator.kind !== 'reference') return false;
  return RECORD_OPERATIONS.has(body.operator.variable.name) && globals.isBuiltIn(body.operator.variable);
}

function inline(simplifier: Simplifier, { parameters, rest, body }: ExpandedClause, operands: readonly Node[]): Node {
  const steps: Step[] = [];
  parameters.forEach((parameter, i) => simplifier.bind(parameter, operands[i], steps));
  if (rest) simplifier.bind(rest, list(simplifier, operands.slice(parameters.length)), steps);
  return block(steps, simplifier.inlined(body));
}

function pack(
  simplifier: Simplifier,
  arity: Pick<Clause, 'required' | 'variadic'>,
  operands: readonly Node[],
): readonly Node[] {
  if (!takesList(arity)) return operands;
  return [...operands.slice(0, unpacked(arity)), list(simplifier, operands.slice(unpacked(arity)))];
}

function list(simplifier: Simplifier, items: readonly Node[]): Node {
  const { at } = simplifier;
  if (items.length === 0) return NULL;
  if (items.filter((item) => !isAtom(item)).length <= MAX_WAITING) return listInPieces(items, at);
  const steps: Step[] = [];
  let reversed = NULL;
  for (const item of items) {
    const operands = [use(atomize(item, 'item', steps)), use(reversed)];
    reversed = atomize(primitive('%heap', [primitive('%cons', operands, at)], at), 'items', steps);
  }
  return block(steps, simplifier.callRoot('reverse', [use(reversed)]));
}

/** Lowering spreads a primitive's operands over the JavaScript stack, so a very long list is several. */
function listInPieces(items: readonly Node[], at: Place): Node {
  const tail = items.length > MAX_OPERANDS ? listInPieces(items.slice(MAX_OPERANDS), at) : NULL;
  return primitive('%list', [...items.slice(0, MAX_OPERANDS), tail], at);
}

function invoke(simplifier: Simplifier, operator: Node, operands: readonly Node[]): Node {
  const { at } = simplifier;
  const steps: Step[] = [];
  const packed = pack(simplifier, { required: operands.length, variadic: false }, operands);
  // A variable is read last, so that its value need not be saved while the operands are computed.
  const early = operator.kind === 'global' ? undefined : atomize(operator, 'operator', steps);
  const atoms = packed.map((operand) => use(atomize(operand, 'argument', steps)));
  const callee = early ?? atomize(operator, 'operator', steps);
  const isProcedure = primitive('%bits?', [use(callee), word(TAG_MASK), word(TAGS.procedure)], at);
  const call: Node = { kind: 'invoke', operands: [use(callee), fixnum(operands.length), ...atoms], at };
  return block(steps, branch(isProcedure, call, simplifier.callRoot('%not-a-procedure', [use(callee)])));
}

/** `(%spread procedure list)` applies a procedure to a proper list. One that is known stays known. */
function spread(simplifier: Simplifier, operator: Node, items: Node): Node {
  const clauses = operator.kind === 'procedure' ? operator.procedure.clauses : [];
  if (clauses.length !== 1 || clauses[0].variadic || clauses[0].required > UNPACKED_ARGUMENTS) {
    return simplifier.callRoot('%apply', [operator, items]);
  }
  const { at } = simplifier;
  const steps: Step[] = [];
  const whole = atomize(items, 'values', steps);
  const mismatch = (): Node =>
    wrongCount(simplifier, clauses[0].procedure, simplifier.callRoot('length', [use(whole)]));
  const isEmpty = (atom: Node): Node => primitive('%=', [use(atom), NULL], at);
  const operands: Node[] = [];
  let rest = whole;
  for (let i = 0; i < clauses[0].required; i++) {
    steps.push(drop(branch(isEmpty(rest), mismatch(), NULL)));
    operands.push(use(atomize(field(use(rest), 'car', at), 'value', steps)));
    rest = atomize(field(use(rest), 'cdr', at), 'values', steps);
  }
  return block(steps, branch(isEmpty(rest), callNode(simplifier, operator, operands), mismatch()));
}
