#!/usr/bin/env node
import { loadModules } from '../bundle/load.ts';

const words = process.argv.slice(2);
const { runCommandLine } = await (await loadModules(words[0] ?? '')).commandLine();
process.exitCode = await runCommandLine(words);
