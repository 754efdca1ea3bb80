import type { Target } from '../target.ts';
import { incremental } from './incremental.ts';
import type { Strategy } from './strategy.ts';

export const STRATEGIES: Readonly<Record<Target['strategy'], Strategy>> = { incremental };
