/** CPU time, which a busy machine disturbs far less than wall time, and memory. Other processes' come from Linux. */
import { readFileSync } from 'node:fs';

const TICKS_PER_SECOND = 100;

/** Of all this process's threads, so V8's compilers and collector count. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function secondsFor(work: () => unknown): number {
  const start = cpuSeconds();
  work();
  return cpuSeconds() - start;
}

/** Of the child processes that have ended, and of theirs. */
export function endedChildrenSeconds(): number {
  const [user, system] = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ').slice(13, 15);
  return (Number(user) + Number(system)) / TICKS_PER_SECOND;
}

/** Of a running process with one thread. */
export function cpuSecondsOf(pid: number): number {
  return Number(readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ')[0]) / 1e9;
}

export function megabytes(which: 'peak' | 'now', pid = process.pid): number {
  const pattern = which === 'peak' ? /VmHWM:\s*(\d+)/ : /VmRSS:\s*(\d+)/;
  return Math.round(Number(pattern.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1024);
}

/** The youngest child of this process. */
export function latestChild(): number {
  return Number(readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8').trim().split(' ').at(-1));
}
