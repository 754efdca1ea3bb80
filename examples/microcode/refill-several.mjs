// Refills up to four frames at each underflow or throw, where the standard routine refills one.
const MOST_FRAMES = 4;

export default (vocabulary) => {
  const { add, sub, set, count, loadHeap, streamHeap, storeStack } = vocabulary;
  const { anyBits, equal, branchIf, branchUnless, divertIf, goto, finish } = vocabulary;
  const { HEAP_FRAME, STACK_FRAME, REGISTERS, STACK_ADDRESS, TAGS, VECTORS, WORD_BYTES } = vocabulary;

  const field = (name) => HEAP_FRAME[name] - TAGS.other;
  const loadResume = [loadHeap('continuation', field('resume')), set('scan', add('continuation', field('slots')))];

  // Lowers `frame` by the size of the heap frame at `slot`, if there is one and it fits, and moves on to the next.
  const makeRoom = [
    [divertIf(equal('slot', 0), '.copy'), loadHeap('slot', field('resume'))],
    [loadHeap('heapWord', 'frames')],
    [loadHeap('slot', field('next')), set('value', sub('frame', 'frameBytes'))],
    [branchUnless(anyBits('value', STACK_ADDRESS), '.copy')],
    [set('frame', 'value')],
    [set('slot', 'heapWord')],
  ];

  return {
    underflow: [
      // The youngest frame lies lowest, so the sizes are summed first.
      [set('slot', 'continuation')],
      [set('frame', 'base')],
      ...Array(MOST_FRAMES).fill(makeRoom).flat(),

      '.copy',
      [set(REGISTERS.stack, 'frame')],
      loadResume,
      [loadHeap('heapWord', 'frames'), set('pc', 'heapWord')],

      // Copies a frame to `frame`, as if it were the last. Its descriptor is in `heapWord`.
      '.frame',
      [loadHeap('continuation', field('next')), count('slots'), set('address', add('frame', 'frameBytes'))],
      [
        set(REGISTERS.continuation, 'heapWord'),
        storeStack('frame', STACK_FRAME.returnAddress, VECTORS.bottom),
        streamHeap,
        branchUnless('counting', '.copied'),
      ],
      '.slots',
      [storeStack('cursor', WORD_BYTES, 'heapWord'), streamHeap, branchIf('counting', '.slots')],
      '.copied',
      [branchIf(equal('base', 'address'), '.done')],

      // There is room for another, so this one returns to it.
      loadResume,
      [
        storeStack('frame', STACK_FRAME.returnAddress, 'heapWord'),
        loadHeap('heapWord', 'frames'),
        set('frame', 'address'),
        goto('.frame'),
      ],

      '.done',
      [set('lr', VECTORS.bottom), finish],
    ],
  };
};
