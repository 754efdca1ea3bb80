import { component, input, memory, output, struct, when } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { RegisterNumber, RegisterWrite } from './stages.ts';

export const RegisterNumbers = struct('RegisterNumbers', { a: RegisterNumber, b: RegisterNumber, s: RegisterNumber });
export const RegisterContents = struct('RegisterContents', { a: Word, b: Word, s: Word });

const ports = { next: input(RegisterNumbers), contents: output(RegisterContents), write: input(RegisterWrite) };

/** Three synchronous read ports, which see this cycle's write, and one write port: it fits in RAM blocks. */
export const registerFile = component('RegisterFile', ports, ({ next, contents, write }) => {
  const registers = memory('r', Word, 32);
  when(write.valid, () => registers.write(write.register, write.value));
  for (const port of ['a', 'b', 's'] as const) {
    contents[port].set(registers.readSync(port, next[port], { transparent: true }));
  }
});
