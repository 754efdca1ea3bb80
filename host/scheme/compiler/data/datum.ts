/** Scheme data as the compiler holds them: what `quote` gives. Quoted data may share structure and have cycles. */
export type Datum =
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'ratio'; readonly numerator: bigint; readonly denominator: bigint }
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'character'; readonly code: number }
  | { readonly kind: 'string'; readonly text: string }
  | { readonly kind: 'symbol'; readonly name: string }
  | { readonly kind: 'null' }
  | { readonly kind: 'unspecified' }
  | { readonly kind: 'pair'; car: Datum; cdr: Datum }
  | { readonly kind: 'vector'; readonly items: Datum[] }
  | { readonly kind: 'bytevector'; readonly bytes: Uint8Array };

export const EMPTY_LIST: Datum = { kind: 'null' };

export function listDatum(items: readonly Datum[], tail: Datum = EMPTY_LIST): Datum {
  return items.reduceRight((cdr, car) => ({ kind: 'pair', car, cdr }), tail);
}

export function isFalse(datum: Datum): boolean {
  return datum.kind === 'boolean' && !datum.value;
}
