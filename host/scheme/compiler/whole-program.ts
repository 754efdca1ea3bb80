/** Takes each clause through the passes when some code first refers to it, so nothing unused is ever compiled. */
import { UserError } from '../../../hdl/errors/user-error.ts';
import { loadConstant } from '../../assembler/mnemonics.ts';
import { label, type Label } from '../../assembler/program.ts';
import { SourceError } from '../../source/source-error.ts';
import { entryOf } from './closures/entries.ts';
import { convertClosures } from './closures/free-variables.ts';
import { findOpenCoded } from './closures/open-coding.ts';
import { Code } from './codegen/code.ts';
import { RULER_REGISTER, TAG_RULER } from './codegen/conventions.ts';
import { generate } from './codegen/generate.ts';
import type { ClauseCode } from './codegen/layout.ts';
import type { Variable } from './expanded/expressions.ts';
import type { Expanded } from './expander/program.ts';
import type { Graph } from './flow/flow.ts';
import { heapLayout } from './link/heap.ts';
import { inLinkOrder } from './link/layout-seed.ts';
import type { Linkage } from './linkage.ts';
import { joinClauses, type ProcedureCode } from './link/procedure-code.ts';
import { emitStart, emitVectors, ROUTINES } from './link/routines.ts';
import { Statics } from './link/statics.ts';
import { lowerClause } from './lower/lowering.ts';
import { wrongCount } from './simplify/calls.ts';
import { Simplifier } from './simplify/simplifier.ts';
import { STRATEGIES } from './strategies/index.ts';
import { placementOf, type Target } from './target.ts';
import { inTextOrder } from './text-order.ts';
import { block, drop, thunk } from './tree/nodes.ts';
import type { Clause, Node, Place, Procedure } from './tree/tree.ts';

/** Sees each clause with its flow graph. */
type Inspector = (clause: Clause, graph: Graph) => void;

export class WholeProgram implements Linkage {
  readonly target: Target;
  readonly layoutSeed: number;
  readonly statics: Statics;
  readonly start = label('_start');
  /** The vectors, the user's procedures, then the library's. */
  readonly text: readonly ProcedureCode[];
  readonly #simplifier: Simplifier;
  readonly #inspect: Inspector | undefined;
  readonly #waiting: Clause[] = [];
  readonly #compiled = new Map<Procedure, Map<Clause, ClauseCode | undefined>>();
  readonly #entries = new Map<Procedure, Clause>();
  readonly #routines = new Map<string, { readonly start: Label; readonly code: ProcedureCode }>();
  readonly #thunks = new Set<Clause>();

  constructor(
    expanded: Expanded,
    libraryFiles: ReadonlySet<string>,
    target: Target,
    layoutSeed: number,
    inspect?: Inspector,
  ) {
    const simplifier = (this.#simplifier = new Simplifier(expanded, libraryFiles));
    this.target = target;
    this.layoutSeed = layoutSeed;
    this.statics = new Statics(simplifier.globals.count, !STRATEGIES[target.strategy].reusesFrames);
    this.#inspect = inspect;

    const main = this.#thunk('the program', false, () => simplifier.program(expanded.program.forms));
    const [finish] = simplifier.root('%finish').clauses;
    this.code(finish);
    const vectors = this.#assemble('%vectors', (code) => emitVectors(code, layoutSeed));
    const initialisers = this.#compileWithInitialisers();
    const calls = [...expanded.program.library.flatMap(({ variable }) => initialisers.get(variable!) ?? []), main];
    const call = (clause: Clause): Node => ({ kind: 'call', clause, operands: [], at: undefined });
    const program = this.#thunk('%start', true, () => block(calls.map(call).map(drop), call(finish)));
    const heap = heapLayout(target, layoutSeed);
    const begin = (code: Code): void => {
      code.emitAll(loadConstant(RULER_REGISTER, TAG_RULER));
      emitStart(code, program.label, heap);
    };
    const start = this.#assemble('_start', begin, this.start);
    this.#compileWaiting();

    const procedures = inTextOrder(this.#compiled, layoutSeed).map((procedure) =>
      joinClauses(procedure, this.#compiled.get(procedure)!),
    );
    const [user, library] = [false, true].map((kind) => procedures.filter(({ library }) => library === kind));
    const routines = [...this.#routines.values()].map(({ code }) => code);
    this.text = [vectors, ...user, start, ...library, ...inLinkOrder(routines, layoutSeed)];
  }

  code(clause: Clause): Label {
    let clauses = this.#compiled.get(clause.procedure);
    if (!clauses) this.#compiled.set(clause.procedure, (clauses = new Map()));
    if (!clauses.has(clause)) {
      clauses.set(clause, undefined);
      this.#waiting.push(clause);
    }
    return clause.label;
  }

  entry(procedure: Procedure): Label {
    let entry = this.#entries.get(procedure);
    if (!entry) {
      entry = entryOf(procedure, (count) => wrongCount(this.#simplifier.standingAt(procedure), procedure, count));
      this.#entries.set(procedure, entry);
    }
    return this.code(entry);
  }

  routine(name: string): Label {
    if (!Object.hasOwn(ROUTINES, name)) return this.code(this.#simplifier.root(name).clauses[0]);
    if (!this.#routines.has(name)) {
      const start = label(name);
      this.#routines.set(name, { start, code: this.#assemble(name, ROUTINES[name], start) });
    }
    return this.#routines.get(name)!.start;
  }

  #thunk(name: string, library: boolean, body: () => Node): Clause {
    const clause = thunk(name, library, body);
    this.#thunks.add(clause);
    this.code(clause);
    return clause;
  }

  #assemble(name: string, emit: (code: Code) => void, start = label()): ProcedureCode {
    const code = new Code(this);
    code.mark(start);
    emit(code);
    code.settle();
    return { name, library: true, lines: code.lines.concat(code.asides) };
  }

  /** Compiles all that is waiting, and a thunk for each variable of the library that this turns out to need. */
  #compileWithInitialisers(): Map<Variable, Clause> {
    const simplifier = this.#simplifier;
    const initialisers = new Map<Variable, Clause>();
    this.#compileWaiting();
    for (const [variable, { cell, value }] of simplifier.globals.computed) {
      const body = (): Node => ({
        kind: 'assign',
        variable: cell,
        value: simplifier.initialiser(value),
        at: undefined,
      });
      initialisers.set(variable, this.#thunk(variable.name, true, body));
      this.#compileWaiting();
    }
    return initialisers;
  }

  #compileWaiting(): void {
    for (const clause of this.#waiting) {
      try {
        this.#compiled.get(clause.procedure)!.set(clause, this.#compile(clause));
      } catch (error) {
        throw explained(error, clause.procedure, this.#simplifier.at);
      }
    }
    this.#waiting.length = 0;
  }

  #compile(clause: Clause): ClauseCode {
    if (this.#simplifier.sources.has(clause) || this.#thunks.has(clause)) {
      const keepsFrames = placementOf(this.target) === 'frame' && this.target.tailCalls === 'keep';
      findOpenCoded(clause, !keepsFrames || clause.procedure.library);
      convertClosures(clause);
    }
    const graph = lowerClause(clause, this);
    const code = generate(clause, graph, this);
    this.#inspect?.(clause, graph);
    return code;
  }
}

function explained(error: unknown, { name, at }: Procedure, lastPlace: Place): unknown {
  const place = at ?? lastPlace;
  if (error instanceof RangeError && error.message.includes('call stack') && place) {
    return new SourceError(place, 'the code here nests too deeply to compile; split it into procedures');
  }
  if (error instanceof Error && !(error instanceof UserError)) error.message = `in ${name}: ${error.message}`;
  return error;
}
