/**
 * `flophouse/eslint`. JavaScript gives an object no say in whether it is true, so only the types can show that a signal
 * stands where JavaScript will decide, once and for all, what the hardware should decide in each cycle.
 */
import type { Linter, Rule } from 'eslint';
import type { Type, TypeChecker } from 'typescript';
import tseslint from 'typescript-eslint';

interface TypeServices {
  readonly program?: { getTypeChecker(): TypeChecker } | null;
  getTypeAtLocation(node: unknown): Type;
}

type Expression = Extract<Rule.Node, { type: 'IfStatement' }>['test'];

/** What to write in place of each operator. */
const METHODS: Readonly<Record<string, string>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'shr',
  '>>>': 'shr',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
  '==': 'eq',
  '===': 'eq',
  '!=': 'ne',
  '!==': 'ne',
};

const membersOf = (type: Type): Type[] => (type.isUnion() ? type.types : [type]);

/** TypeScript names a property whose key is a symbol after the constant that holds it. */
const isSignal = (type: Type): boolean =>
  type.getApparentProperties().some(({ escapedName }) => String(escapedName).startsWith('__@NETS@'));

const noJavaScriptLogic: Rule.RuleModule = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      truth: 'A signal is always true to {{construct}}; use {{remedy}}.',
      operator: '`{{operator}}` does not build hardware; use `{{method}}`.',
    },
  },

  create(context) {
    const services = context.sourceCode.parserServices as TypeServices | undefined;
    const checker = services?.program?.getTypeChecker();
    if (!checker) throw new Error('this rule needs types; set `parserOptions.projectService` of typescript-eslint');
    const typesOf = (node: unknown): Type[] => {
      const type = services!.getTypeAtLocation(node);
      return membersOf(checker.getBaseConstraintOfType(type) ?? type);
    };
    const nameOf = (type: Type): string => checker.typeToString(type);

    /** A test of what may be absent, or a number from the host, can be a question about a parameter. */
    function checkTruth(node: Expression | null | undefined, construct: string, remedy: string): void {
      if (!node) return;
      if (node.type === 'LogicalExpression' && node.operator !== '??') return checkTruth(node.right, construct, remedy);
      const types = typesOf(node);
      if (!types.some(isSignal)) return;
      const others = types.filter((type) => !isSignal(type)).map(nameOf);
      const isCondition = others.every((name) => name === 'true' || name === 'false') && others.includes('true');
      if (others.length === 0 || isCondition) context.report({ node, messageId: 'truth', data: { construct, remedy } });
    }

    return {
      IfStatement: ({ test }) => checkTruth(test, '`if`', '`when`'),
      ConditionalExpression: ({ test }) => checkTruth(test, '`?:`', '`mux`'),
      'WhileStatement, DoWhileStatement, ForStatement': ({ test }: { test?: Expression }) =>
        checkTruth(test, 'a loop', 'a register and `when`'),
      LogicalExpression({ operator, left }) {
        if (operator !== '??') checkTruth(left, `\`${operator}\``, operator === '&&' ? '`all`' : '`any`');
      },
      UnaryExpression({ operator, argument }) {
        if (operator === '!') checkTruth(argument, '`!`', '`not`');
      },
      CallExpression({ callee, arguments: [argument] }) {
        const isBoolean = callee.type === 'Identifier' && callee.name === 'Boolean';
        if (isBoolean && argument?.type !== 'SpreadElement') checkTruth(argument, '`Boolean`', '`orReduce`');
      },
      SwitchStatement({ discriminant: node }) {
        if (!typesOf(node).every(isSignal)) return;
        context.report({ node, messageId: 'operator', data: { operator: 'switch', method: 'switchOn' } });
      },
      BinaryExpression(node) {
        const { operator, left, right } = node;
        const sides = Object.hasOwn(METHODS, operator) ? [left, right].map(typesOf) : [];
        // Where a side may be something else, as a `Condition` may be a boolean, equality asks which it is.
        const isAbsence = (types: Type[]): boolean => types.some((type) => /^(undefined|null)$/.test(nameOf(type)));
        if (!sides.some((types) => types.every(isSignal)) || sides.some(isAbsence)) return;
        context.report({ node, messageId: 'operator', data: { operator, method: METHODS[operator] } });
      },
    };
  },
};

/** An ESLint configuration for the files that a `tsconfig.json` includes. */
const config: Linter.Config = {
  name: 'flophouse',
  files: ['**/*.{ts,mts}'],
  languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true } },
  plugins: { flophouse: { rules: { 'no-javascript-logic': noJavaScriptLogic } } },
  rules: { 'flophouse/no-javascript-logic': 'error' },
};

export default config;
