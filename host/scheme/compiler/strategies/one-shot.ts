/** Clinger §4.9: `hdb`, where `call/1cc` takes a whole segment, which is used again in place and then recycled. */
import { hdb } from './hdb.ts';
import type { Strategy } from './strategy.ts';

export const oneShot: Strategy = { ...hdb, runtime: ['segments.scm', 'one-shot.scm'], features: ['one-shot-segments'] };
