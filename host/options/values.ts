/** The kinds of value that an option can take. */

export interface ValueType<T> {
  /** Stands for the value in help: `N`, `SIZE`, `lazy|heap`. A flag has none. */
  readonly placeholder?: string;
  /** Completes "it must be …". */
  readonly expected: string;
  readonly choices?: readonly string[];
  /** Words that a refused value may be a misspelling of, where not every value can be listed. */
  readonly hints?: readonly string[];
  /** The option may be given many times, and its value is the list of them. */
  readonly repeats?: boolean;
  /** What the text stands for, which `accepts` has yet to judge. */
  read(text: string): unknown;
  accepts(value: unknown): value is T;
  write(value: T): string;
}

export function choice<const T extends string>(choices: readonly T[]): ValueType<T> {
  return {
    placeholder: choices.join('|'),
    // `Intl` is slow to start, and only a refusal needs it.
    get expected() {
      return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(choices);
    },
    choices,
    read: (text) => text,
    accepts: (value): value is T => choices.includes(value as T),
    write: String,
  };
}

export const flag: ValueType<boolean> = {
  expected: 'true or false',
  read: (text) => (text === 'true' || text === 'false' ? text === 'true' : text),
  accepts: (value) => typeof value === 'boolean',
  write: String,
};

export function path(placeholder: string): ValueType<string> {
  return {
    placeholder,
    expected: 'a path',
    read: (text) => text,
    accepts: (value): value is string => typeof value === 'string' && value !== '' && !value.includes('\0'),
    write: String,
  };
}

export function list(placeholder: string): ValueType<readonly string[]> {
  return {
    placeholder,
    expected: `${placeholder}, once or more`,
    repeats: true,
    read: (text) => [text],
    accepts: (value): value is string[] => Array.isArray(value) && value.every(path(placeholder).accepts),
    write: String,
  };
}

export interface Range {
  readonly min: number;
  readonly max?: number;
  /** By default, any integer. */
  readonly step?: number | 'powers of two';
}

function integer({ min, max, step = 1 }: Range, write: (value: number) => string): Omit<ValueType<number>, 'read'> {
  const kind = step === 'powers of two' ? 'a power of two' : step === 1 ? 'a whole number' : `a multiple of ${step}`;
  return {
    expected: `${kind} from ${write(min)} ${max === undefined ? 'up' : `to ${write(max)}`}`,
    accepts: (value): value is number =>
      typeof value === 'number' &&
      value >= min &&
      value <= (max ?? Number.MAX_SAFE_INTEGER) &&
      Number.isInteger(step === 'powers of two' ? Math.log2(value) : value / step),
    write,
  };
}

/** Digits, with an exponent if that is shorter: `1e9`. */
export function count(range: Range): ValueType<number> {
  const read = (text: string): number => (/^\d+(\.\d+)?(e\d+)?$/i.test(text) ? Number(text) : NaN);
  return { ...integer(range, String), placeholder: 'N', read };
}

const UNITS = ['', 'K', 'M', 'G'];

export function formatSize(bytes: number): string {
  const power = UNITS.findLastIndex((_, i) => bytes !== 0 && bytes % 1024 ** i === 0);
  return power < 0 ? String(bytes) : `${bytes / 1024 ** power}${UNITS[power]}`;
}

/** Bytes: `512`, `8K`, `64M`. */
export function size(range: Range): ValueType<number> {
  const read = (text: string): number => {
    const [, digits, unit = ''] = /^(\d+)(?:([KMG])(?:i?B)?)?$/i.exec(text) ?? [];
    return Number(digits) * 1024 ** UNITS.indexOf(unit.toUpperCase());
  };
  return { ...integer(range, formatSize), placeholder: 'SIZE', read };
}

/** For `--jobs`. */
export const WORKER_COUNT = count({ min: 1, max: 1024 });
