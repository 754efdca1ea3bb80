/** Short work is over before V8's optimiser has repaid its own, which can be as much again. */
import { setFlagsFromString } from 'node:v8';

let isSpared = false;

/** For a process of our own. The optimiser belongs to the whole process, so a library must not do this to its caller. */
export function spareOptimiser(): void {
  isSpared = true;
}

/** Does one kind of work with the optimiser turned off, for the first few `times`. After those it begins to repay. */
export function briefWork(times: number): <Result>(work: () => Result, isBrief?: boolean) => Result {
  return (work, isBrief = true) => {
    if (!isSpared || times-- <= 0 || !isBrief) return work();
    setFlagsFromString('--no-opt');
    try {
      return work();
    } finally {
      setFlagsFromString('--opt');
    }
  };
}
