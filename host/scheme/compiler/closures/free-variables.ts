/** Gives each local procedure that remains one its free variables, and chooses how it reaches them. */
import { ARGUMENT_REGISTERS } from '../codegen/conventions.ts';
import { isOpenCoded, type Clause, type Local, type Node, type Procedure } from '../tree/tree.ts';

type Mention = Local | Procedure;

/** What one procedure's code binds and mentions. */
interface Scope {
  readonly bound: Set<Mention>;
  readonly mentioned: Set<Mention>;
}

export function convertClosures(clause: Clause): void {
  const walker = new Walker();
  walker.body(clause, { bound: new Set(), mentioned: new Set() });
  for (const group of walker.groups) represent(group, walker.outerMentions);
}

class Walker {
  /** Each after any that it mentions, and after those around it. */
  readonly groups: (readonly Procedure[])[] = [];
  readonly outerMentions = new Map<Procedure, readonly Mention[]>();
  readonly #expanded = new Set<Procedure>();

  body(clause: Clause, scope: Scope): void {
    const { parameters, body } = clause.definition();
    for (const parameter of parameters) scope.bound.add(parameter);
    this.#visit(body, scope);
  }

  #visit(node: Node, scope: Scope): void {
    switch (node.kind) {
      case 'local':
        scope.mentioned.add(node.variable);
        break;
      case 'procedure':
        scope.mentioned.add(node.procedure);
        break;
      case 'assign':
        this.#visit(node.value, scope);
        break;
      case 'if':
        this.#visit(node.test, scope);
        this.#visit(node.then, scope);
        this.#visit(node.else, scope);
        break;
      case 'block':
        for (const step of node.steps) {
          if (step.kind === 'procedures') {
            this.#group(step.group, scope);
          } else {
            if (step.variable) scope.bound.add(step.variable);
            this.#visit(step.value, scope);
          }
        }
        this.#visit(node.result, scope);
        break;
      case 'call':
      case 'invoke':
      case 'primitive':
        for (const operand of node.operands) this.#visit(operand, scope);
        if (node.kind === 'call') this.#call(node.clause, scope);
        break;
    }
  }

  #call(clause: Clause, scope: Scope): void {
    const { procedure } = clause;
    if (!isOpenCoded(procedure)) {
      scope.mentioned.add(procedure);
    } else if (procedure.representation === 'expanded' && !this.#expanded.has(procedure)) {
      this.#expanded.add(procedure);
      this.body(clause, scope);
    }
  }

  #group(group: readonly Procedure[], scope: Scope): void {
    if (group[0].representation === 'join') this.body(group[0].clauses[0], scope);
    if (isOpenCoded(group[0])) return;
    this.groups.push(group);
    for (const procedure of group) {
      scope.bound.add(procedure);
      const inner: Scope = { bound: new Set([procedure]), mentioned: new Set() };
      for (const clause of procedure.clauses) this.body(clause, inner);
      const outer = [...inner.mentioned].filter((mention) => !inner.bound.has(mention));
      this.outerMentions.set(procedure, outer);
      for (const mention of outer) scope.mentioned.add(mention);
    }
  }
}

function represent(group: readonly Procedure[], outerMentions: ReadonlyMap<Procedure, readonly Mention[]>): void {
  const needs = (procedure: Procedure): Local[] => outerMentions.get(procedure)!.flatMap(variablesFor);
  // The members are still `static` here, so they add nothing to one another's needs.
  const shared = [...new Set(group.flatMap(needs))];
  if (shared.length === 0) return;
  const fits = (clause: Clause): boolean =>
    clause.definition().parameters.length + shared.length <= ARGUMENT_REGISTERS.length;
  const lifted = group.every(({ escapes, clauses }) => !escapes && clauses.every(fits));
  for (const procedure of group) procedure.representation = lifted ? 'lifted' : 'closure';
  for (const procedure of group) procedure.free = lifted ? shared : [...new Set(needs(procedure))];
}

function variablesFor(mention: Mention): readonly Local[] {
  if (!('representation' in mention)) return [mention];
  return mention.representation === 'closure' ? [mention.variable] : mention.free;
}
