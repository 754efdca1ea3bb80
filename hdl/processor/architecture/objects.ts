/** How Scheme values lie in words and in memory. The compiler, runtime, microcode and model all derive from this. */

export const WORD_BYTES = 4;

/** Objects start on a doubleword and fill whole ones, which frees three bits of a pointer for its tag. */
export const OBJECT_ALIGNMENT = 8;

export const TAG_MASK = 7;

/** The low three bits of a word. A fixnum ends in two zeros, and so does a return address, which passes for one. */
export const TAGS = {
  pair: 1,
  procedure: 3,
  vector: 5,
  /** Any other object. Its header gives the type. */
  other: 7,
  immediate: 2,
  /** Never a value: the first word of every object but a pair. */
  header: 6,
} as const;

/** Set in every pointer and in nothing else. */
export const POINTER_BIT = 1;

export const FIXNUM = { shift: 2, mask: 3, min: -(2 ** 29), max: 2 ** 29 - 1 } as const;

/** A character is its code point above one byte of tag. */
export const CHARACTER = { shift: 8, mask: 0xff, tag: 0x82 } as const;

export const IMMEDIATES = {
  false: 0x02,
  true: 0x0a,
  null: 0x12,
  unspecified: 0x1a,
  eof: 0x22,
  /** In a variable whose definition has not run. */
  unbound: 0x2a,
  /** In the car of a pair that has moved. The cdr then points at the copy. */
  moved: 0x32,
} as const;

/** A header holds the bytes that follow it, without padding, above a byte of flags, type and tag. */
export const HEADER = {
  sizeShift: 8,
  typeMask: 0xff,
  maxBytes: 2 ** 24 - 1,
  /** The bytes that follow are not Scheme values. */
  raw: 0x80,
  /**
   * The object cannot change and has no identity (Baker §5K). Eviction leaves it valid and unmarked, and notes the
   * copy in its second word, which is otherwise zero, so that a shared one is copied once.
   */
  functional: 0x40,
} as const;

function type(index: number, flags = 0): number {
  return flags | (index << 3) | TAGS.header;
}

/** The low byte of each header. */
export const TYPES = {
  vector: type(0),
  /** The code's address, then the free variables. */
  closure: type(1),
  /** The record type, then the fields. */
  record: type(2),
  /** The name. */
  symbol: type(3),
  /** A continuation frame in the heap: see `HEAP_FRAME`. */
  frame: type(4),
  /** Whatever else a strategy keeps a continuation in. The collector shows it to the strategy before scanning it. */
  continuation: type(5),
  /** Zero, then a list of values. */
  values: type(0, HEADER.functional),
  /** Zero, the numerator and the denominator. */
  ratio: type(1, HEADER.functional),
  /** One word for each code point. */
  string: type(0, HEADER.raw),
  bytevector: type(1, HEADER.raw),
  /** Zero, then the upper and lower words of an IEEE double. */
  flonum: type(0, HEADER.raw | HEADER.functional),
  /** Zero, the sign (0 or 1), then the magnitude's 32-bit digits from the lowest, with no leading zero. */
  bignum: type(1, HEADER.raw | HEADER.functional),
} as const;

export function header(objectType: number, payloadBytes: number): number {
  return ((payloadBytes << HEADER.sizeShift) | objectType) >>> 0;
}

/** The room that an object takes, with its header and padding. */
export function objectBytes(payloadBytes: number): number {
  return (WORD_BYTES + payloadBytes + OBJECT_ALIGNMENT - 1) & -OBJECT_ALIGNMENT;
}

/** Byte offsets in a pair, which has no header. The cell of an assigned variable is a pair with the value in its car. */
export const PAIR = { car: 0, cdr: 4, bytes: 8 } as const;

export const CLOSURE = { code: 4, variables: 8 } as const;

/** Where a functional object notes its copy. */
export const COPY_OFFSET = 4;
