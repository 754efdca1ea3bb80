;;; From Unicode 17.0, by `npx tsx host/scheme/compiler/unicode/generate.ts`. Do not edit.
#u8(0 0 0 0 0 0 0 9 0 0 0 14 0 0 0 32 0 0 0 33 0 0 0 133 0 0 0 134 0 0 0 160 0 0 0 161 0 0 22 128 0 0 22 129 0 0 32 0 0
0 32 11 0 0 32 40 0 0 32 42 0 0 32 47 0 0 32 48 0 0 32 95 0 0 32 96 0 0 48 0 0 0 48 1)
