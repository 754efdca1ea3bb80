import { test } from 'vitest';
import { callBuiltIns, compileMutants } from './fuzz.ts';

test('mutated programs that expand also compile', () => compileMutants(1, 100, {}));

test('built-ins answer any operands with a value or an error', () => callBuiltIns(1, 40, {}));
