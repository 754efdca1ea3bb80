import { groupBy } from './group-by.ts';
import type { Decision, Node } from './node.ts';
import type { Profile } from './profile.ts';
import { type Action, operandsOf, type Task } from './task.ts';

export interface Branch {
  readonly kind: 'branch';
  readonly decision: Decision;
  /** No two overlap. */
  readonly cases: readonly Case[];
}

export interface Case {
  /** Bit `i` stands for arm `i` of the decision. */
  readonly when: bigint;
  readonly body: readonly Statement[];
  /** How often the branch takes it, if a profile tells. */
  readonly odds?: number;
}

/** Runs a shared routine on the rows of its table that lie between two addresses. */
export interface Call {
  readonly kind: 'call';
  readonly routine: number;
  readonly from: number;
  readonly to: number;
  readonly stores: readonly Node[];
}

/** Copies the words of several registers at once, from a place that no store has reached yet. The two may overlap. */
export interface Move {
  readonly kind: 'move';
  readonly from: number;
  readonly to: number;
  readonly words: number;
  readonly stores: readonly Node[];
}

export type Statement = Action | Branch | Call | Move;

/** Not counting those of the statements inside it. */
export function operandsOfStatement(statement: Statement): readonly Node[] {
  if (statement.kind === 'call' || statement.kind === 'move') return [];
  return statement.kind === 'branch' ? [statement.decision.selector] : operandsOf(statement);
}

/** Every statement, each followed by those inside it. */
export function flatten(block: readonly Statement[], all: Statement[] = []): Statement[] {
  for (const statement of block) {
    all.push(statement);
    if (statement.kind === 'branch') for (const { body } of statement.cases) flatten(body, all);
  }
  return all;
}

/** The statement with another body for each of its cases, if it has any. */
export function mapCases(statement: Statement, map: (body: readonly Statement[]) => Statement[]): Statement {
  if (statement.kind !== 'branch') return statement;
  return { ...statement, cases: statement.cases.map((each) => ({ ...each, body: map(each.body) })) };
}

/** The registers that a statement may change, with those inside it. */
export function storesOf(statement: Statement): Node[] {
  return flatten([statement]).flatMap((each) =>
    each.kind === 'store' ? each.state : 'stores' in each ? each.stores : [],
  );
}

/** A selector of up to this width can be tested against any set of values without a table. */
export const TESTED_BITS = 6;

/** Up to this many plain computations cost less than a branch around them. */
const CHEAPER_THAN_A_BRANCH = 3;

/** The tasks that want the same branch next. */
interface Group {
  readonly ready: Job[];
  /** How many dependencies on the group's tasks come from unplaced tasks outside it. */
  blockers: number;
  /** How many of its reads are of registers that unplaced tasks outside it store. It had better come before those. */
  stale: number;
}

interface Job {
  readonly task: Task;
  readonly order: number;
  readonly group?: Group;
  readonly needs: Job[];
  /** Of a store, the other groups that read its register. */
  readonly readers: Group[];
  /** How many unplaced tasks must come after this one. */
  waiting: number;
}

/**
 * Orders tasks whose guards agree in their first `depth` facts, and nests them under as few branches as it can. It
 * works from the end backwards, which leaves each value next to its first use. A branch is opened only when nothing
 * else can be placed, and by preference one that can take all its tasks at once.
 */
export function schedule(tasks: readonly Task[], profile?: Profile, depth = 0): Statement[] {
  const jobs = makeJobs(tasks, depth);
  const backwards: Statement[] = [];
  const plain: Job[] = [];
  const open = new Set<Group>();

  const offer = (job: Job): void => {
    (job.group?.ready ?? plain).push(job);
    if (job.group) open.add(job.group);
  };
  const place = (job: Job): void => {
    for (const reader of job.readers) reader.stale--;
    for (const needed of job.needs) {
      if (needed.group && needed.group !== job.group) needed.group.blockers--;
      if (--needed.waiting === 0) offer(needed);
    }
  };

  for (const job of jobs) if (job.waiting === 0) offer(job);
  while (plain.length > 0 || open.size > 0) {
    const job = plain.pop();
    if (job) {
      backwards.push(job.task.action);
      place(job);
      continue;
    }
    const group = nextGroup(open);
    const members: Job[] = [];
    for (let member = group.ready.pop(); member; member = group.ready.pop()) {
      members.push(member);
      place(member);
    }
    open.delete(group);
    const inside = members.sort((a, b) => a.order - b.order).map(({ task }) => task);
    backwards.push(...branchAround(inside, profile, depth).reverse());
  }
  return backwards.reverse();
}

function makeJobs(tasks: readonly Task[], depth: number): Job[] {
  const groups = new Map<object, Group>();
  const jobs = new Map<Task, Job>();
  for (const task of tasks) {
    const branch = task.guard[depth]?.branch;
    if (branch && !groups.has(branch)) groups.set(branch, { ready: [], blockers: 0, stale: 0 });
    jobs.set(task, { task, order: jobs.size, group: groups.get(branch), needs: [], readers: [], waiting: 0 });
  }
  const stores = new Map<Node, Job[]>();
  for (const job of jobs.values()) {
    const { action } = job.task;
    if (action.kind === 'store' && !stores.get(action.state)?.push(job)) stores.set(action.state, [job]);
  }
  const earlier = columnOrder(tasks);
  for (const job of jobs.values()) {
    if (job.group && stores.size > 0) {
      for (const operand of operandsOf(job.task.action)) {
        for (const store of stores.get(operand) ?? []) {
          if (store.group === job.group) continue;
          store.readers.push(job.group);
          job.group.stale++;
        }
      }
    }
    for (const task of [...job.task.after, ...(earlier.get(job.task) ?? [])]) {
      const needed = jobs.get(task);
      if (!needed) continue;
      job.needs.push(needed);
      needed.waiting++;
      if (needed.group && needed.group !== job.group) needed.group.blockers++;
    }
  }
  return [...jobs.values()];
}

/**
 * What each write must follow: the one before it in its column, or else the column's reads. It is found afresh for each
 * block, because a write that links two others may lie in another case of their branch.
 */
function columnOrder(tasks: readonly Task[]): Map<Task, readonly Task[]> {
  const earlier = new Map<Task, readonly Task[]>();
  const latest = new Map<number, Task[]>();
  for (const task of tasks) {
    const { action } = task;
    if (action.kind === 'write') {
      earlier.set(task, latest.get(action.write.column.base) ?? []);
      latest.set(action.write.column.base, [task]);
    } else if (action.kind === 'compute' && action.node.kind.op === 'read') {
      const { base } = action.node.kind.column;
      if (!latest.get(base)?.push(task)) latest.set(base, [task]);
    }
  }
  return earlier;
}

function nextGroup(open: ReadonlySet<Group>): Group {
  let best: Group | undefined;
  for (const group of open) {
    if (group.blockers === 0 && group.stale === 0) return group;
    if (!best || (group.blockers - best.blockers || group.stale - best.stale) < 0) best = group;
  }
  return best!;
}

function branchAround(tasks: readonly Task[], profile: Profile | undefined, depth: number): Statement[] {
  const byArms = groupBy(tasks, ({ guard }) => guard[depth].arms);
  const cases = [...byArms].map(([when, inside]) => ({
    when,
    body: schedule(inside, profile, depth + 1),
    odds: profile?.odds(inside[0].guard[depth], inside[0].guard.slice(0, depth)),
  }));
  if (tasks.length <= CHEAPER_THAN_A_BRANCH && tasks.every(({ action }) => action.kind === 'compute')) {
    return cases.flatMap(({ body }) => body);
  }
  return [usualFirst({ kind: 'branch', decision: tasks[0].guard[depth].decision, cases })];
}

/** One test is faster than a jump table, and unlike a table it can have a hint. */
function usualFirst(branch: Branch): Branch {
  const { decision, cases } = branch;
  const usual = cases.find(({ odds = 0 }) => odds > 0.5);
  if (!usual || cases.length === 1 || decision.arms === 2 || decision.selector.width > TESTED_BITS) return branch;
  const odds = 1 - usual.odds!;
  const rest = cases.filter((each) => each !== usual).map((each) => ({ ...each, odds: odds && each.odds! / odds }));
  const when = (1n << BigInt(decision.arms)) - 1n - usual.when;
  return { ...branch, cases: [usual, { when, odds, body: [usualFirst({ ...branch, cases: rest })] }] };
}
