import { dirname, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UserError } from '../../errors/user-error.ts';

const languageFolder = dirname(dirname(fileURLToPath(import.meta.url))) + sep;
const framePattern = /^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/;

/**
 * The place in the user's source that is calling the language now. V8 records a stack in microseconds and formats it
 * (through source maps, which is slow) only when it is read, so a site costs little until an error prints it.
 */
export class Site {
  readonly #trace = new Error();

  /** `file:line:column`, relative to the working directory where the file is inside it. */
  toString(): string {
    for (const frame of (this.#trace.stack ?? '').split('\n')) {
      const [, source, line, column] = framePattern.exec(frame) ?? [];
      if (source === undefined || source.startsWith('node:')) continue;
      const file = source.startsWith('file:') ? fileURLToPath(source) : source;
      if (file.startsWith(languageFolder)) continue;
      const nearby = isAbsolute(file) ? relative(process.cwd(), file) : file;
      return `${nearby.startsWith('..') ? file : nearby}:${line}:${column}`;
    }
    return 'unknown place';
  }
}

/** A fault in a design, found while it is elaborated. The message starts with the place in the design's source. */
export class DesignError extends UserError {
  override name = 'DesignError';

  /** A fault of the design as a whole has no site. */
  constructor(message: string, site: Site | null = deepSite()) {
    super(site ? `${site}: ${message}` : message);
  }
}

/** A check inside nested structs can be further from the user's frame than the usual limit reaches. */
function deepSite(): Site {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 100;
  const site = new Site();
  Error.stackTraceLimit = limit;
  return site;
}
