import { chunked } from './chunked.ts';
import { coroutine } from './coroutine.ts';
import { gc } from './gc.ts';
import { hdb } from './hdb.ts';
import { heap } from './heap.ts';
import { incremental } from './incremental.ts';
import { mta } from './mta.ts';
import { oneShot } from './one-shot.ts';
import { spaghetti } from './spaghetti.ts';
import { stackHeap } from './stack-heap.ts';
import { stack } from './stack.ts';

/** The values of `--strategy`, default first. */
export const STRATEGIES = {
  incremental,
  gc,
  spaghetti,
  heap,
  stack,
  chunked,
  'stack-heap': stackHeap,
  hdb,
  'one-shot': oneShot,
  coroutine,
  mta,
} as const;

export type StrategyName = keyof typeof STRATEGIES;
