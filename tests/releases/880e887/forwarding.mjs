// Looks at the tag before it loads.
export default ({ branchIf, finish, goto, is, loadObject, set }) => ({
  forwarding: [
    [branchIf(is('pair', 'selected'), '.pair')],
    [loadObject('selected'), goto('.follow')],
    '.pair',
    [loadObject('selected', 4)],
    '.follow',
    [set('selected', 'stackWord'), finish],
  ],
});
