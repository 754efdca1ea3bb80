/** Lowers calls: to jumps, to calls that say what they expect of the result, or to tail calls. */
import type { Expectation } from '../../../../hdl/processor/architecture/frames.ts';
import { op } from '../../../assembler/mnemonics.ts';
import { ARGUMENT_REGISTERS, CLOSURE_REGISTER, COUNT_REGISTER, passing } from '../codegen/conventions.ts';
import type { Builder, Join } from '../flow/builder.ts';
import { REACH, type Callee, type Operand, type Origin } from '../flow/flow.ts';
import { afterMoving } from '../flow/loads.ts';
import { isOpenCoded, type Clause, type NodeOf, type Procedure } from '../tree/tree.ts';
import type { Context, Lowering } from './lowering.ts';
import { guard } from './objects.ts';

const EXPECTATIONS: Readonly<Record<Context['kind'], Expectation>> = {
  tail: 'value',
  value: 'value',
  'unless-false': 'value',
  effect: 'nothing',
  test: 'truth',
};

export function lowerCall(lowering: Lowering, node: NodeOf<'call'>, context: Context): void {
  const { flow, linkage } = lowering;
  const { clause } = node;
  const { procedure, declared } = clause;
  const fails = declared['never-returns'] && declared.handler === undefined;
  const operands = fails ? lowering.coldly(() => lowering.operands(node)) : lowering.operands(node);
  if (!flow.current) return;
  const loop = lowering.loops.get(clause);
  if (loop) return repeat(flow, loop, clause, operands);
  if (isOpenCoded(procedure)) return jumpTo(lowering, procedure, operands, context);

  const { hidden, registers } = passing(clause, operands.length);
  operands.push(...hidden.map(lowering.variable, lowering));
  const label = linkage.code(clause);
  const callee = { label, registers, origin: node };
  if (lowering.clause.declared.handler !== undefined || (declared.handler !== undefined && declared['never-returns'])) {
    if (context.kind !== 'tail' && !declared['never-returns']) throw new Error(`a handler calls ${procedure.name}`);
    flow.end({ kind: 'exit', registers, instructions: [op.b(label)] }, operands);
  } else if (declared.handler !== undefined) {
    lowering.deliver(flow.add({ kind: 'handle', callee }, operands, flow.temp(REACH.HEAP)), context);
  } else if (declared['never-returns']) {
    flow.add({ kind: 'call', callee, expectation: 'nothing', transparent: false }, operands, undefined);
    // The return address must not be that of other code, which would have another descriptor.
    flow.end({ kind: 'exit', registers: [], instructions: [op.trap()] }, []);
  } else {
    transfer(lowering, callee, operands, context, clause);
  }
}

export function lowerInvoke(lowering: Lowering, node: NodeOf<'invoke'>, context: Context): void {
  const operands = lowering.operands(node);
  const registers = [CLOSURE_REGISTER, COUNT_REGISTER, ...ARGUMENT_REGISTERS].slice(0, operands.length);
  transfer(lowering, { label: undefined, registers, origin: node }, operands, context);
}

/** The body of an open-coded procedure, once all its calls from outside are built. */
export function lowerOpenBody(lowering: Lowering, procedure: Procedure, context: Context): void {
  lowerBody(lowering, procedure.clauses[0], lowering.flow.resume(lowering.joins.get(procedure)!), context);
}

/** A parameter that a loop does not change is not one of the loop's, so it keeps its place and what is known of it. */
export function lowerBody(lowering: Lowering, clause: Clause, operands: readonly Operand[], context: Context): void {
  const { flow } = lowering;
  const { parameters, body } = clause.definition();
  lowering.bind(parameters, operands);
  if (clause.varying) {
    const loop = flow.join();
    flow.jump(loop, varyingOf(clause, operands));
    const varying = varyingOf(clause, parameters);
    lowering.bind(varying, flow.beginLoop(loop, varying));
    lowering.loops.set(clause, loop);
  }
  lowering.into(body, context);
}

function varyingOf<Item>({ varying }: Clause, items: readonly Item[]): Item[] {
  return items.filter((_, i) => varying![i]);
}

/** The next turn will use the room of this turn's objects again, so those that it is given must move (Baker §5G). */
function repeat(flow: Builder, loop: Join, clause: Clause, operands: readonly Operand[]): void {
  const reach = Math.max(loop.watermark, REACH.OLDER);
  const varying = varyingOf(clause, operands);
  const passed = flow.placement === 'frame' ? guard(flow, varying, reach, 'tail call') : varying;
  flow.vacate(reach, 'tail call');
  // What the program wrote as a call makes its arguments, even those that nothing will look at.
  flow.end({ kind: 'jump' }, isOpenCoded(clause.procedure) ? [] : passed, [flow.edge(loop, passed)]);
}

function jumpTo(lowering: Lowering, procedure: Procedure, operands: readonly Operand[], context: Context): void {
  const { flow, joins } = lowering;
  const join = joins.get(procedure) ?? flow.join();
  flow.jump(join, operands);
  if (joins.has(procedure)) return;
  joins.set(procedure, join);
  lowerOpenBody(lowering, procedure, context);
}

function transfer(
  lowering: Lowering,
  callee: Callee,
  operands: readonly Operand[],
  context: Context,
  clause?: Clause,
): void {
  const { flow } = lowering;
  // Only through its arguments can a callee come by a pointer into this frame or an older one.
  const reach = operands.reduce((most, operand) => Math.max(most, flow.reach(operand)), REACH.HEAP as number);
  const transparent = context.kind === 'tail';
  if (transparent && !keepsFrame(lowering, callee.origin!, clause, reach))
    return flow.end({ kind: 'tail-call', callee }, operands);
  const result = flow.tempFor(callee.origin!, clause?.declared['new-result'] ? REACH.HEAP : flow.fetched(reach));
  // Only on a rare path is it worth saving what has been loaded, for the sake of the usual path beside it.
  const kept = clause?.declared.pure && flow.current?.cold ? afterMoving(flow.loads) : [];
  flow.add({ kind: 'call', callee, expectation: EXPECTATIONS[context.kind], transparent }, operands, result);
  flow.loads = kept;
  lowering.deliver(result, context);
}

/** Whether a tail call leaves a transparent frame behind. An overflow drops such frames, so space stays bounded. */
function keepsFrame(
  { clause: caller, linkage }: Lowering,
  call: Origin,
  callee: Clause | undefined,
  reach: number,
): boolean {
  if (callee?.procedure.library && !callee.declared.tail && !caller.procedure.library) return true;
  if (reach <= REACH.OLDER) return false;
  return (
    linkage.target.tailCalls === 'keep' || callee?.variadic === true || linkage.plan?.keptFrames.has(call) === true
  );
}
