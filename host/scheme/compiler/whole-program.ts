/** Takes each clause through the passes when some code first refers to it, so nothing unused is ever compiled. */
import { UserError } from '../../../hdl/errors/user-error.ts';
import { loadConstant } from '../../assembler/mnemonics.ts';
import { label, type Label } from '../../assembler/program.ts';
import { SourceError } from '../../source/source-error.ts';
import { Clauses } from './clauses.ts';
import { Code } from './codegen/code.ts';
import { conventionOf, RULER_REGISTER, TAG_RULER } from './codegen/conventions.ts';
import { generate } from './codegen/generate.ts';
import type { ClauseCode } from './codegen/layout.ts';
import type { Feedback } from './escape/feedback.ts';
import { makePlan } from './escape/plan.ts';
import type { Survey } from './escape/tracer.ts';
import type { Expanded } from './expander/program.ts';
import type { Graph, Plan } from './flow/flow.ts';
import { analyseLiveness } from './flow/liveness.ts';
import { heapLayout } from './link/heap.ts';
import { inLinkOrder } from './link/layout-seed.ts';
import type { Linkage } from './linkage.ts';
import { joinClauses, type ProcedureCode } from './link/procedure-code.ts';
import { emitStart, emitVectors, ROUTINES } from './link/routines.ts';
import { Statics } from './link/statics.ts';
import { lowerClause } from './lower/lowering.ts';
import { STRATEGIES } from './strategies/index.ts';
import { placementOf, type Target } from './target.ts';
import { inTextOrder } from './text-order.ts';
import type { Clause, Place, Procedure } from './tree/tree.ts';

/** Sees each clause with its flow graph. */
export type Inspector = (clause: Clause, graph: Graph) => void;

interface Purpose {
  readonly isSurvey?: boolean;
  readonly plan?: Plan;
  readonly inspect?: Inspector;
}

/** One compilation of all the clauses that the program refers to. */
class Pass implements Linkage {
  readonly target: Target;
  readonly layoutSeed: number;
  readonly isSurvey: boolean;
  readonly plan: Plan | undefined;
  readonly statics: Statics;
  readonly start = label('_start');
  readonly #vectors: ProcedureCode;
  readonly #boot: ProcedureCode;
  readonly #clauses: Clauses;
  readonly #inspect: Inspector | undefined;
  readonly #waiting: Clause[] = [];
  readonly #compiled = new Map<Procedure, Map<Clause, ClauseCode | undefined>>();
  readonly #routines = new Map<string, { readonly start: Label; readonly code: ProcedureCode }>();

  constructor(clauses: Clauses, target: Target, layoutSeed: number, { isSurvey = false, plan, inspect }: Purpose) {
    this.#clauses = clauses;
    this.target = target;
    this.layoutSeed = layoutSeed;
    this.isSurvey = isSurvey;
    this.plan = plan;
    const hasSlots = !STRATEGIES[target.strategy].reusesFrames || target.eviction === 'incremental';
    this.statics = new Statics(clauses.simplifier.globals.count, hasSlots);
    this.#inspect = inspect;

    this.code(clauses.main);
    this.routine('%finish');
    // A survey selects no instructions, which are what refer to the collector, and that leads to the report of an error.
    if (isSurvey) this.routine('%collect');
    this.#vectors = this.#assemble('%vectors', (code) => emitVectors(code, layoutSeed));
    this.#compileWaiting();
    for (const initialiser of clauses.initialisers()) {
      this.code(initialiser);
      this.#compileWaiting();
    }
    const program = this.code(clauses.start());
    const heap = heapLayout(target, layoutSeed);
    const begin = (code: Code): void => {
      code.emitAll(loadConstant(RULER_REGISTER, TAG_RULER));
      emitStart(code, program, heap);
    };
    this.#boot = this.#assemble('_start', begin, this.start);
    this.#compileWaiting();
  }

  /** The vectors, the user's procedures, then the library's. */
  get text(): readonly ProcedureCode[] {
    const { layoutSeed } = this;
    const procedures = inTextOrder(this.#compiled, layoutSeed).map((procedure) =>
      joinClauses(procedure, this.#compiled.get(procedure)!),
    );
    const [user, library] = [false, true].map((kind) => procedures.filter(({ library }) => library === kind));
    const routines = [...this.#routines.values()].map(({ code }) => code);
    return [this.#vectors, ...user, this.#boot, ...library, ...inLinkOrder(routines, layoutSeed)];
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
    return this.code(this.#clauses.entry(procedure));
  }

  routine(name: string): Label {
    if (!Object.hasOwn(ROUTINES, name)) return this.code(this.#clauses.root(name));
    if (!this.#routines.has(name)) {
      const start = label(name);
      this.#routines.set(name, { start, code: this.#assemble(name, ROUTINES[name], start) });
    }
    return this.#routines.get(name)!.start;
  }

  #assemble(name: string, emit: (code: Code) => void, start = label()): ProcedureCode {
    const code = new Code(this);
    code.mark(start);
    emit(code);
    code.settle();
    return { name, library: true, lines: code.lines.concat(code.asides) };
  }

  #compileWaiting(): void {
    for (const clause of this.#waiting) {
      try {
        this.#compiled.get(clause.procedure)!.set(clause, this.#compile(clause));
      } catch (error) {
        throw explained(error, clause.procedure, this.#clauses.simplifier.at);
      }
    }
    this.#waiting.length = 0;
  }

  #compile(clause: Clause): ClauseCode | undefined {
    this.#clauses.prepare(clause);
    const graph = lowerClause(clause, this);
    analyseLiveness(graph, conventionOf(clause.declared).result);
    const code = this.isSurvey ? undefined : generate(clause, graph, this);
    this.#inspect?.(clause, graph);
    return code;
  }
}

/** The last pass, whose code is linked. */
export class WholeProgram extends Pass {
  constructor(
    expanded: Expanded,
    libraryFiles: ReadonlySet<string>,
    target: Target,
    layoutSeed: number,
    inspect?: Inspector,
    feedback?: Feedback,
  ) {
    const clauses = new Clauses(expanded, libraryFiles, target);
    const isPlanned = target.placement === 'escape' && placementOf(target) === 'frame';
    const plan = isPlanned ? makePlan(survey(clauses, target), feedback) : undefined;
    super(clauses, target, layoutSeed, { plan, inspect });
  }
}

function survey(clauses: Clauses, target: Target): Survey {
  const graphs = new Map<Clause, Graph>();
  const { statics } = new Pass(clauses, target, 0, { isSurvey: true, inspect: (...pair) => graphs.set(...pair) });
  const entries = [...graphs.keys()].filter(
    ({ declared, procedure }) => declared.entry && procedure.representation !== 'closure',
  );
  return { graphs, procedures: new Map(entries.map(({ label: code }) => [statics.closure(code).value, code])) };
}

function explained(error: unknown, { name, at }: Procedure, lastPlace: Place): unknown {
  const place = at ?? lastPlace;
  if (error instanceof RangeError && error.message.includes('call stack') && place) {
    return new SourceError(place, 'the code here nests too deeply to compile; split it into procedures');
  }
  if (error instanceof Error && !(error instanceof UserError)) error.message = `in ${name}: ${error.message}`;
  return error;
}
