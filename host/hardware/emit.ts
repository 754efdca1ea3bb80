import { elaborate, emitFirrtl, emitVerilog, UserError, type EmittedDesign } from '../../hdl/language/index.ts';
import { board } from '../../hdl/processor/system/board.ts';
import { chip } from '../../hdl/processor/system/chip.ts';
import { loadMachine } from '../options/machine.ts';
import type { ValuesOf } from '../options/table.ts';
import { checkOptions, didYouMean } from '../options/text.ts';
import { quoted } from '../source/source-error.ts';
import { EMIT_OPTIONS, HARDWARE_OPTIONS, hardwareOf } from './options.ts';

const LANGUAGES = ['verilog', 'firrtl'] as const;
const OPTIONS = { ...HARDWARE_OPTIONS, ...EMIT_OPTIONS };

export type Language = (typeof LANGUAGES)[number];
export type EmitOptions = ValuesOf<typeof OPTIONS>;

/** The processor in another hardware language. @throws UserError for a bad option. */
export async function emit(language: Language, options: EmitOptions = {}): Promise<EmittedDesign> {
  if (!LANGUAGES.includes(language)) {
    const hint = didYouMean(String(language), LANGUAGES);
    throw new UserError(`cannot emit ${quoted(String(language))}; the languages are ${LANGUAGES.join(' and ')}${hint}`);
  }
  checkOptions(options, { ...OPTIONS, ...(await loadMachine(options.machine)).options });
  const { top = EMIT_OPTIONS.top.default, vectors, ...machine } = options;
  if (vectors && language !== 'firrtl') throw new UserError('--vectors is for FIRRTL; Verilog has one kind of memory');
  const { parameters, microcode } = await hardwareOf(machine);
  const netlist = top === 'chip' ? elaborate(chip(parameters, microcode)) : elaborate(board(parameters, microcode));
  if (language === 'verilog') return emitVerilog(netlist);
  return emitFirrtl(netlist, { vectorDepth: vectors ? Infinity : undefined });
}
