/**
 * Follows each object that may start in a frame through the flow graphs of the whole program, and notes each place
 * that may evict it. This is a points-to analysis in the manner of Andersen's, which finds the callees as it goes.
 */
import { FIXNUM, POINTER_BIT, TAGS, WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';
import type { Label } from '../../../assembler/program.ts';
import { ARGUMENT_REGISTERS, CLOSURE_REGISTER } from '../codegen/conventions.ts';
import { REACH } from '../flow/flow.ts';
import type { Action, Callee, Graph, Instruction, Operand, Origin, Temp, Terminator } from '../flow/flow.ts';
import { accepts, UNPACKED_ARGUMENTS, type Clause, type Place } from '../tree/tree.ts';
import { aged, Site, through, UNKNOWN, type Escape, type Pointer, type Values } from './pointers.ts';
import { Solver } from './solver.ts';

/** The program, compiled with every object on the stack that may be. */
export interface Survey {
  readonly graphs: ReadonlyMap<Clause, Graph>;
  /** The code of each procedure that needs no closure of its own, by the constant that stands for it. */
  readonly procedures: ReadonlyMap<number, Label>;
}

/** A clause, or all that one call of an unknown procedure may enter. */
export interface Body {
  /** By register. */
  readonly parameters: Map<number, Values>;
  /** The older objects that it may return. */
  readonly returned: Values;
  /** Not empty if its caller may be `contcall`, which leaves the result on the stack. */
  readonly keepers: Values;
  /** Those that return in its place. */
  readonly successors: Set<Body>;
}

/** Stands for any greater count of arguments. */
const MANY = UNPACKED_ARGUMENTS + 1;

export class Tracer {
  readonly sites = new Map<Origin, Site>();
  readonly values = new Map<Temp, Values>();
  readonly bodies: Body[] = [];
  readonly tailCalls = new Map<Origin, { readonly caller: Body; readonly callee: Body }>();
  /** The objects that are returned to `contcall` from the frame that made them, with their parts there. */
  readonly kept: Values;
  hasContcall = false;
  readonly #solver = new Solver<Pointer>();
  readonly #nothing = this.#solver.set();
  readonly #unknown = this.#solver.set(UNKNOWN);
  /** What has gone where it cannot be followed, and may come back as `UNKNOWN`. */
  readonly #lost = this.#solver.set();
  /** What has been handed to the runtime, which may make it the result of any call. */
  readonly #thrown = this.#solver.set();
  /** What the consumer of any `contcall` is given. */
  readonly #produced = this.#solver.set(UNKNOWN);
  readonly #clauses = new Map<unknown, { readonly clause: Clause; readonly body: Body }>();
  readonly #procedures = new Map<number, Values>();
  /** By the count of arguments: all the lost procedures that accept it. */
  readonly #lostCallees = new Map<number, Body>();

  /** With the `usual` paths it shows what is likely, and with `all` what is possible. */
  constructor({ graphs, procedures }: Survey, paths: 'usual' | 'all') {
    this.kept = this.#solver.set();
    this.#addParts(this.kept, isInOwnFrame);
    for (const values of [this.#thrown, this.#produced]) values.into(this.#lost);
    this.#lost.each(({ site }) => {
      site?.contents.into(this.#lost);
      if (site?.tag !== TAGS.procedure) site?.target(undefined).add(UNKNOWN);
    });
    for (const [constant, entry] of procedures) this.#procedures.set(constant, this.#solver.set({ entry }));
    for (const [clause, { blocks, registers }] of graphs) {
      const body = this.#newBody();
      blocks[0].parameters.forEach((temp, i) => body.parameters.set(registers[i], this.#of(temp)));
      this.#clauses.set(clause.label, { clause, body });
    }
    for (const [clause, { blocks }] of graphs) {
      for (const { cold, instructions, terminator } of blocks) {
        if (cold && paths === 'usual') continue;
        for (const instruction of instructions) this.#instruction(clause, instruction);
        this.#terminator(clause, terminator!);
      }
    }
    this.#solver.solve();
  }

  #newBody(): Body {
    const [returned, keepers] = [this.#solver.set(), this.#solver.set()];
    this.bodies.push({ parameters: new Map(), returned, keepers, successors: new Set() });
    return this.bodies.at(-1)!;
  }

  #bodyOf({ label }: { readonly label: Label | undefined }): Body {
    return this.#clauses.get(label)!.body;
  }

  #of(operand: Operand): Values {
    if (operand.kind === 'constant') {
      return operand.value & POINTER_BIT ? (this.#procedures.get(operand.value) ?? this.#unknown) : this.#nothing;
    }
    if (operand.kind !== 'temp') return this.#unknown;
    let values = this.values.get(operand);
    if (!values) this.values.set(operand, (values = operand.raw ? this.#solver.set(UNKNOWN) : this.#solver.set()));
    return values;
  }

  /** The objects that a load or store may touch. A global's cell has a plain address. */
  #holders([base]: readonly Operand[]): Values {
    return base.kind === 'temp' ? this.#of(base) : this.#unknown;
  }

  #instruction(clause: Clause, instruction: Instruction): void {
    const { action, operands, at } = instruction;
    const given = operands.map(this.#of, this);
    const result = instruction.result?.kind === 'temp' ? this.#of(instruction.result) : this.#solver.set();
    switch (action.kind) {
      case 'allocate':
        if (action.reach > REACH.OLDER) return this.#allocate(instruction, action, result);
        if (action.tag === TAGS.procedure) this.#lost.add({ entry: labelOf(operands[1]) });
        break;
      case 'load':
        if ((instruction.result as Temp).raw !== false) return;
        return this.#holders(operands).each((holder) => {
          const { site } = holder;
          if (!site) result.add(UNKNOWN);
          else if (site.tag === (action.staleTag ?? site.tag)) through(holder, site.source(offsetOf(operands)), result);
        });
      case 'store':
        return this.#store(instruction, action, { reason: 'store', clause, at });
      case 'guard': {
        const { reason, reach } = action;
        const isBeyond = ({ site, isYoung }: Pointer): boolean => isYoung === true && site!.reach > reach;
        note({ reason, clause, at }, given[0], reach === REACH.HEAP ? undefined : isBeyond);
        if (reach !== REACH.HEAP) return given[0].into(result);
        break;
      }
      case 'call': {
        const callee = this.#call(action.callee, operands, result);
        if (action.transparent) succeed(this.#bodyOf(clause), callee);
        return;
      }
      case 'compute':
        if (action.operation !== 'move') return;
        break;
      case 'handle':
        for (const values of given) values.into(this.#thrown);
    }
    for (const values of given) values.into(this.#lost);
    result.add(UNKNOWN);
  }

  #allocate({ operands, result, at }: Instruction, action: Extract<Action, { kind: 'allocate' }>, made: Values): void {
    const origin = (result as Temp).origin!;
    const entry = action.tag === TAGS.procedure ? labelOf(operands[1]) : undefined;
    const site = this.sites.get(origin) ?? new Site(this.#solver, action, at, entry);
    this.sites.set(origin, site);
    operands.forEach((operand, i) => this.#of(operand).into(site.target(WORD_BYTES * i - site.tag)));
    made.add(site.young);
  }

  /** An object from an older frame is safe in one of this frame's, and any other may not be. */
  #store({ operands }: Instruction, { content, staleTag }: Extract<Action, { kind: 'store' }>, escape: Escape): void {
    const values = this.#of(operands[2]);
    let isRisky = false;
    if (content === 'checked') note(escape, values, isInOwnFrame);
    this.#holders(operands).each((holder) => {
      const { site, isYoung } = holder;
      if (site && site.tag !== (staleTag ?? site.tag)) return;
      if (site) through(holder, values, site.target(offsetOf(operands)));
      else values.into(this.#lost);
      if (content !== 'checked' || isYoung || isRisky) return;
      isRisky = true;
      note(escape, values);
    });
  }

  #terminator(clause: Clause, { ending, operands, young, edges, at }: Terminator): void {
    for (const { target, operands: passed } of edges) {
      passed.forEach((operand, i) => this.#of(operand).into(this.#of(target.parameters[i])));
    }
    if (ending.kind === 'return') {
      if (operands[0].kind !== 'temp' || !operands[0].raw) this.#return(clause, this.#of(operands[0]), at);
    } else if (ending.kind === 'tail-call') {
      const [caller, call, result] = [this.#bodyOf(clause), ending.callee.origin, this.#solver.set()];
      const callee = this.#call(ending.callee, operands, result);
      this.tailCalls.set(call!, { caller, callee });
      succeed(caller, callee);
      const escape: Escape = { reason: 'tail call', clause, at, call };
      operands.forEach((operand, i) => young[i] && note(escape, this.#of(operand), isInOwnFrame));
      this.#return(clause, result, at);
    } else if (ending.kind === 'exit') {
      if (clause.procedure.library && clause.procedure.name === '%contcall') return this.#contcall(clause, operands);
      for (const operand of operands) this.#of(operand).into(this.#thrown);
      const next = this.#clauses.get(ending.instructions.at(-1)!.operands[0]);
      for (const values of next?.body.parameters.values() ?? []) values.add(UNKNOWN);
    }
  }

  #return(clause: Clause, values: Values, at: Place): void {
    const { returned, keepers } = this.#bodyOf(clause);
    note({ reason: 'return', clause, at }, values, isInOwnFrame);
    values.each((pointer) => (pointer.site && !pointer.isYoung ? returned : this.#lost).add(pointer));
    keepers.each(() =>
      values.each((pointer) => {
        if (pointer.isYoung) this.kept.add(pointer);
        this.#produced.add(aged(pointer));
      }),
    );
  }

  #contcall(clause: Clause, [consumer, producer]: readonly Operand[]): void {
    const body = this.#bodyOf(clause);
    this.hasContcall = true;
    this.#invoke(this.#of(producer), 0).keepers.add(UNKNOWN);
    const consumers = this.#invoke(this.#of(consumer), 1);
    this.#produced.into(consumers.parameters.get(ARGUMENT_REGISTERS[0])!);
    consumers.returned.into(body.returned);
    succeed(body, consumers);
  }

  /** Of all that the callee returns to anyone, this call can get only what its own arguments lead to. */
  #call({ label, registers }: Callee, operands: readonly Operand[], result: Values): Body {
    const callee = label ? this.#bodyOf({ label }) : this.#invoke(this.#of(operands[0]), countOf(operands[1]));
    const reachable = this.#solver.set();
    operands.forEach((operand, i) => {
      const parameter = callee.parameters.get(registers[i]);
      this.#of(operand).each((pointer) => {
        parameter?.add(aged(pointer));
        if (pointer.site) reachable.add(pointer);
      });
    });
    this.#addParts(reachable, ({ site }) => site !== undefined);
    reachable.each((pointer) => {
      callee.returned.once(aged(pointer), () => result.add(pointer));
      this.#thrown.once(aged(pointer), () => result.add(pointer));
    });
    result.add(UNKNOWN);
    return callee;
  }

  #addParts(values: Values, isWanted: (part: Pointer) => boolean): void {
    values.each((holder) =>
      holder.site!.contents.each((held) => {
        const part = holder.isYoung ? held : aged(held);
        if (isWanted(part)) values.add(part);
      }),
    );
  }

  /** A body that passes its arguments on to each of `procedures`. */
  #invoke(procedures: Values, count: number): Body {
    const body = this.#newBody();
    for (const register of ARGUMENT_REGISTERS.slice(0, count)) body.parameters.set(register, this.#solver.set());
    procedures.each((procedure) => {
      const callee = procedure === UNKNOWN ? this.#lostCallee(count) : this.#enter(aged(procedure), count);
      if (!callee || body.successors.has(callee)) return;
      for (const [register, values] of body.parameters) values.into(callee.parameters.get(register)!);
      callee.returned.into(body.returned);
      succeed(body, callee);
    });
    return body;
  }

  /** The code of a procedure, if it takes so many arguments. It is given its own closure, and no other. */
  #enter(procedure: Pointer, count: number): Body | undefined {
    if (!procedure.entry) return undefined;
    const { clause, body } = this.#clauses.get(procedure.entry)!;
    body.parameters.get(CLOSURE_REGISTER)?.add(procedure.site ? procedure : UNKNOWN);
    return count === MANY || clause.procedure.clauses.some((one) => accepts(one, count)) ? body : undefined;
  }

  #lostCallee(count: number): Body {
    if (!this.#lostCallees.has(count)) {
      const inHeap = this.#solver.set();
      this.#lost.each(({ entry }) => entry && inHeap.add({ entry }));
      this.#lostCallees.set(count, this.#invoke(inHeap, count));
    }
    return this.#lostCallees.get(count)!;
  }
}

function isInOwnFrame({ isYoung }: Pointer): boolean {
  return isYoung === true;
}

function note(escape: Escape, values: Values, isEvicted: (pointer: Pointer) => boolean = () => true): void {
  values.each((pointer) => isEvicted(pointer) && pointer.site?.escapes.add(escape));
}

function succeed(body: Body, successor: Body): void {
  body.successors.add(successor);
  body.keepers.into(successor.keepers);
}

function labelOf(code: Operand): Label | undefined {
  return code.kind === 'address' ? code.label : undefined;
}

function offsetOf([, offset]: readonly Operand[]): number | undefined {
  return offset.kind === 'constant' ? offset.value : undefined;
}

function countOf(count: Operand): number {
  return count.kind === 'constant' ? Math.min(count.value >> FIXNUM.shift, MANY) : MANY;
}
