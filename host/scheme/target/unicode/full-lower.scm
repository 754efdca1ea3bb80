;;; From Unicode 17.0, by `npx tsx host/scheme/compiler/unicode/generate.ts`. Do not edit.
#u8(0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1 48 0 0 0 105 0 0 3 7 0 0 0 0)
