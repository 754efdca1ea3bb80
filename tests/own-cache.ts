/** Each run of the tests starts with an empty cache, and leaves the user's alone. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup() {
  const cache = (process.env.FLOPHOUSE_CACHE = mkdtempSync(join(tmpdir(), 'flophouse-cache-')));
  delete process.env.FLOPHOUSE_CACHE_SIZE;
  return () => rmSync(cache, { recursive: true, force: true, maxRetries: 5 });
}
