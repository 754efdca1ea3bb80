/** What a clause of the library says about itself, with `(%declare name [argument])` at the head of its body. */
export interface Declarations {
  /** Calls are replaced by the body. */
  inline?: true;
  /** A call with many operands is a chain of calls with two, from the left. */
  associative?: true;
  /** A call with few operands is this primitive. */
  operator?: string;
  /** A user's tail call stays one. Other built-ins return to their caller, so that an error can name its line. */
  tail?: true;
  'never-returns'?: true;
  /** The result never points at what the arguments lead to in the stack cache. */
  'new-result'?: true;
  /** If it returns, it has changed no variable, and no object that its caller can see. */
  pure?: true;
  /** It runs with the program's registers intact and without a frame. The value is the `LABEL` of its code. */
  handler?: number;
  /** The counters count entries to this handler. */
  counted?: true;
  /** This handler has saved the program's registers, and may use them. */
  'all-registers'?: true;
  /** The compiler made this clause to be the code of a closure. */
  entry?: true;
}
