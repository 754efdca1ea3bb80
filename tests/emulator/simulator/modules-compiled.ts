import { vi } from 'vitest';

export function modulesCompiledBy(work: () => void): number {
  const spy = vi.spyOn(WebAssembly, 'Module');
  try {
    work();
    return spy.mock.calls.length;
  } finally {
    spy.mockRestore();
  }
}
