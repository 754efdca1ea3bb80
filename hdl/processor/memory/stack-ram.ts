import { component, input, memory, output, when, type Component } from '../../language/index.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { Upcoming, Word, Written } from './ports.ts';
import { stackIndex } from './regions.ts';

const ports = { next: input(Upcoming), word: output(Word), write: input(Written) };

/** The stack cache proper: a RAM with no tags, which never misses. */
export function stackRam(parameters: SystemParameters): Component<typeof ports> {
  return component('StackRam', ports, ({ next, word, write }) => {
    const words = memory('words', Word, parameters.stackCacheBytes / 4);
    when(write.valid, () => words.write(stackIndex(parameters, write.address, 4), write.data, write.lanes));
    word.set(
      words.readSync('read', stackIndex(parameters, next.address, 4), { enable: next.valid, transparent: true }),
    );
  });
}
