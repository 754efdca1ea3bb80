import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Netlist } from '../../../hdl/language/netlist/netlist.ts';
import { filesBeside, groupsByInstance, writeLayout } from '../../../waveforms/gtkwave/layout.ts';
import { OutputFile, WriteError } from '../../../waveforms/vcd/output-file.ts';
import { type VcdOptions, VcdWriter } from '../../../waveforms/vcd/writer.ts';
import { findTool } from '../../tools/outside-tools.ts';
import { changeEncoder } from './change-encoder.ts';

export interface TraceOptions extends VcdOptions {
  /** Also writes a save file beside the dump, with which GTKWave shows every signal, and enumerations by name. */
  readonly gtkw?: boolean;
}

export interface Dump {
  readonly vcd: VcdWriter;
  /** Completes all its files. */
  close(): void;
}

/** GTKWave goes by the extension, in either case. */
export const isFst = (file: string): boolean => /\.fst$/i.test(file);

/** A dump in the format that its name says, whose first cycle will be `cycle` or a later one. */
export function openDump(file: string, netlist: Netlist, cycle: number, options: TraceOptions = {}): Dump {
  const layout = options.gtkw ? filesBeside(file) : undefined;
  const converter = isFst(file) ? findTool('vcd2fst') : undefined;
  // The converter would find out only after the run that it cannot write.
  if (converter) new OutputFile(file).close();
  const text = converter ? `${file}.${process.pid}.vcd` : file;
  const vcd = new VcdWriter(text, netlist, changeEncoder, options);

  function close(): void {
    vcd.close();
    if (converter) convert(converter, text, file);
    if (!layout) return;
    const firstShown = Math.max(cycle, options.firstCycle ?? 0);
    writeLayout(layout, { groups: groupsByInstance(vcd.variables), firstShown, markers: [] });
  }

  return { vcd, close };
}

function convert(converter: string, vcd: string, fst: string): void {
  const { status, error, stderr } = spawnSync(converter, ['-v', resolve(vcd), '-f', resolve(fst)]);
  if (status === 0) return rmSync(vcd);
  const reason = error?.message ?? stderr.toString().trim();
  throw new WriteError(`cannot write ${fst}: vcd2fst failed${reason && `: ${reason}`}; the dump is in ${vcd}`);
}
