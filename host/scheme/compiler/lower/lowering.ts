/** From the simplified tree of one clause to its flow graph. */
import { IMMEDIATES, POINTER_BIT, TAG_MASK, TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import { passing } from '../codegen/conventions.ts';
import { Builder, constant, UNSPECIFIED, type Join } from '../flow/builder.ts';
import { REACH, type Graph, type Operand } from '../flow/flow.ts';
import type { Linkage } from '../linkage.ts';
import { placementOf } from '../target.ts';
import type { Clause, Local, Node, NodeOf, Procedure } from '../tree/tree.ts';
import { lowerBody, lowerCall, lowerInvoke, lowerOpenBody } from './calls.ts';
import { closureOffset, makeClosures } from './objects.ts';
import { primitiveFor } from './primitives/index.ts';
import { loadFrom, storeValue } from './primitives/memory.ts';
import { compare } from './primitives/predicates.ts';

/** What is to be done with the value of the node that is being lowered. */
export type Context =
  | { readonly kind: 'tail' }
  | { readonly kind: 'value' | 'effect'; readonly join: Join }
  /** A value that is true goes with the path to `yes`, as in `or`. */
  | { readonly kind: 'unless-false'; readonly yes: Join; readonly no: Join }
  | { readonly kind: 'test'; readonly yes: Join; readonly no: Join };

const [TRUE, FALSE] = [constant(IMMEDIATES.true), constant(IMMEDIATES.false)];
const TRUTH: Node = { kind: 'word', value: IMMEDIATES.true };

export function lowerClause(clause: Clause, linkage: Linkage): Graph {
  const { parameters } = clause.definition();
  const { hidden, registers } = passing(clause, parameters.length);
  const lowering = new Lowering(clause, linkage);
  lowering.flow.at = clause.procedure.at;
  const operands = lowering.flow.enter([...parameters, ...hidden]);
  lowering.bind(hidden, operands.slice(parameters.length));
  lowerBody(lowering, clause, operands.slice(0, parameters.length), { kind: 'tail' });
  return { blocks: lowering.flow.blocks, registers };
}

export class Lowering {
  readonly clause: Clause;
  readonly linkage: Linkage;
  readonly flow: Builder;
  /** Where the calls of each open-coded procedure go. */
  readonly joins = new Map<Procedure, Join>();
  /** The same for the calls that a loop makes of itself. */
  readonly loops = new Map<Clause, Join>();
  /** Whether a hint asks for objects to be made in the heap. */
  inHeap = false;
  /** The last `%room?`, which chose the place for the next `%reserve`. */
  room: Node | undefined;
  readonly #values = new Map<Local, Operand>();

  constructor(clause: Clause, linkage: Linkage) {
    this.clause = clause;
    this.linkage = linkage;
    const placement = clause.declared.handler === undefined ? placementOf(linkage.target) : 'heap';
    this.flow = new Builder(placement, linkage.target.eviction === 'incremental', linkage.plan);
  }

  /** What is built meanwhile makes its objects in the heap. */
  withHeapHint<Result>(build: () => Result): Result {
    const outer = this.inHeap;
    this.inHeap = true;
    const result = build();
    this.inHeap = outer;
    return result;
  }

  /** A rare path allocates in the heap, so that the code around it needs no frame and no guard on its account. */
  coldly<Result>(build: () => Result): Result {
    this.flow.chill();
    return this.withHeapHint(build);
  }

  bind(variables: readonly Local[], operands: readonly Operand[]): void {
    variables.forEach((variable, i) => this.#values.set(variable, operands[i]));
  }

  /** A variable in the closure is loaded again after each call, which keeps it out of the frame. */
  variable(variable: Local): Operand {
    const value = this.#values.get(variable);
    if (value) return value;
    const { procedure } = this.clause;
    const index = procedure.free.indexOf(variable);
    if (index < 0) throw new Error(`${procedure.name}: ${variable.name} is not in scope`);
    const result = this.flow.tempFor(variable, this.flow.older);
    result.identity = variable;
    return loadFrom(this.flow, this.#values.get(procedure.variable)!, TAGS.procedure, closureOffset(index), 4, result);
  }

  value(node: Node): Operand {
    const { flow, linkage } = this;
    if (!flow.current) return UNSPECIFIED;
    switch (node.kind) {
      case 'constant':
        return linkage.statics.datum(node.value, node.at);
      case 'word':
        return constant(node.value, (node.value & POINTER_BIT) !== 0 || (node.value & TAG_MASK) === TAGS.header);
      case 'local':
        return this.variable(node.variable);
      case 'procedure':
        if (node.procedure.representation === 'closure') return this.variable(node.procedure.variable);
        return linkage.statics.closure(linkage.entry(node.procedure));
      case 'global': {
        const result = flow.temp(REACH.HEAP);
        if (node.variable.fixed) result.identity = node.variable;
        flow.at = node.at;
        return loadFrom(flow, linkage.statics.cell(node.variable), undefined, constant(0), 4, result);
      }
      case 'assign': {
        const value = this.value(node.value);
        flow.at = node.at;
        storeValue(flow, linkage.statics.cell(node.variable), constant(0), value);
        return UNSPECIFIED;
      }
      case 'primitive': {
        const primitive = primitiveFor(node);
        if (!('value' in primitive)) break;
        const operands = this.operands(node);
        return flow.current ? primitive.value(this, ...operands) : UNSPECIFIED;
      }
    }
    const join = flow.join();
    this.into(node, { kind: 'value', join });
    return flow.resume(join)[0] ?? UNSPECIFIED;
  }

  operands(node: NodeOf<'call' | 'invoke' | 'primitive'>): Operand[] {
    const values = node.operands.map(this.value, this);
    this.flow.at = node.at;
    this.flow.origin = node;
    return values;
  }

  /** Ends the present path. */
  into(node: Node, context: Context): void {
    if (!this.flow.current) return;
    if (node.kind === 'if') return this.#conditional(node, node.test, node.then, context);
    if (node.kind === 'block') return this.#block(node, context);
    if (node.kind === 'call') return lowerCall(this, node, context);
    if (node.kind === 'invoke') return lowerInvoke(this, node, context);
    const primitive = node.kind === 'primitive' ? primitiveFor(node) : undefined;
    if (!primitive || node.kind !== 'primitive' || 'value' in primitive) return this.deliver(this.value(node), context);
    if ('form' in primitive) return primitive.form(this, node, context);
    const operands = this.operands(node);
    if (context.kind === 'test') return primitive.test(this.flow, context.yes, context.no, ...operands);
    const [yes, no] = [this.flow.join(), this.flow.join()];
    primitive.test(this.flow, yes, no, ...operands);
    this.flow.resume(yes);
    this.deliver(TRUE, context);
    this.flow.resume(no);
    this.deliver(FALSE, context);
  }

  deliver(value: Operand, context: Context): void {
    const { flow } = this;
    if (context.kind === 'tail') {
      flow.end({ kind: 'return' }, [value]);
    } else if (context.kind === 'test') {
      compare(flow, 'ne', context.yes, context.no, value, FALSE);
    } else if (context.kind === 'unless-false') {
      const yes = flow.join();
      compare(flow, 'ne', yes, context.no, value, FALSE);
      flow.resume(yes);
      flow.jump(context.yes, [value]);
    } else {
      flow.jump(context.join, context.kind === 'value' ? [value] : []);
    }
  }

  #conditional(node: NodeOf<'if'>, test: Node, then: Node, context: Context): void {
    const { flow } = this;
    const [yes, no] = [flow.join(), flow.join()];
    this.into(test, { kind: 'test', yes, no });
    flow.resume(node.elseIsLikely ? no : yes);
    this.into(node.elseIsLikely ? node.else : then, context);
    flow.resume(node.elseIsLikely ? yes : no);
    this.into(node.elseIsLikely ? then : node.else, context);
  }

  #disjunction(node: NodeOf<'if'>, first: Node, context: Context): void {
    if (context.kind === 'test' || context.kind === 'effect') return this.#conditional(node, first, TRUTH, context);
    const { flow } = this;
    const [found, no] = [flow.join(), flow.join()];
    this.into(first, { kind: 'unless-false', yes: found, no });
    for (const join of node.elseIsLikely ? [no, found] : [found, no]) {
      const [value] = flow.resume(join);
      if (join === no) this.into(node.else, context);
      else if (value) this.deliver(value, context);
    }
  }

  #block({ steps, result }: NodeOf<'block'>, context: Context): void {
    const { flow } = this;
    const waiting: Procedure[] = [];
    const last = steps.at(-1)!;
    const shape = last.kind === 'bind' && last.variable && shapeOfTest(last.variable, result);
    for (const step of shape ? steps.slice(0, -1) : steps) {
      if (!flow.current) break;
      if (step.kind === 'procedures') {
        const [first] = step.group;
        if (first.representation === 'closure') makeClosures(this, step.group);
        if (first.representation !== 'join') continue;
        this.joins.set(first, flow.join());
        waiting.push(first);
      } else if (step.variable) {
        this.#values.set(step.variable, this.value(step.value));
      } else {
        const join = flow.join();
        this.into(step.value, { kind: 'effect', join });
        flow.resume(join);
      }
    }
    if (!shape || result.kind !== 'if') this.into(result, context);
    else if (shape === 'if') this.#conditional(result, last.value, result.then, context);
    else this.#disjunction(result, last.value, context);
    for (const procedure of waiting.reverse()) lowerOpenBody(this, procedure, context);
  }
}

/** Whether `result` uses `variable` only as the test of an `if`, as `not` does, or only as `or` does. */
function shapeOfTest(variable: Local, result: Node): 'if' | 'or' | undefined {
  const isVariable = (node: Node): boolean => node.kind === 'local' && node.variable === variable;
  if (result.kind !== 'if' || !isVariable(result.test)) return undefined;
  if (variable.references === 1) return 'if';
  return variable.references === 2 && isVariable(result.then) ? 'or' : undefined;
}
