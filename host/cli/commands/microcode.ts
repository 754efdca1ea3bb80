import { microcodeListing } from '../../hardware/microcode.ts';
import { OPTIONS } from '../../options/table.ts';
import { command } from '../command.ts';
import { print } from '../terminal.ts';

export const microcodeCommand = command({
  usage: 'microcode',
  purpose: 'List the trap routines, with the cycles that each step takes',
  options: { microcode: OPTIONS.microcode },

  async perform({ options }) {
    print(await microcodeListing(options.microcode));
    return 0;
  },
});
