import { describe, expect, it } from 'vitest';
import { parseRddl, RDDL_OPENING } from '../../../src/formats/rddl/parser.js';
import { ModelError } from '../../../src/support/errors.js';
import { LIMITS } from '../../../src/support/limits.js';

const parse = (text) => parseRddl({ file: 'm.rddl', text });
const inDomain = (text) => `domain d {\n${text}\n}`;
const inInstance = (text) => `instance i {\n${text}\n}`;
const inReward = (text) => inDomain(`reward =\n${text};`);
const reward = (text) => parse(inReward(text))[0].reward;

/** A tree without its places, and with plain names as strings. */
function bare(node) {
  if (Array.isArray(node)) return node.map(bare);
  if (typeof node !== 'object') return node;
  const { source, offset, ...rest } = node;
  if (Object.keys(rest).join() === 'name') return rest.name;
  return Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, bare(value)]));
}

/** An expression with brackets round every operation. */
function show(node) {
  const list = (nodes) => nodes.map(show).join(', ');
  return {
    literal: () => `${node.value}`,
    variable: () => `?${node.name}`,
    object: () => `@${node.name}`,
    fluent: () =>
      node.name + (node.isNext ? "'" : '') + (node.args[0] ? `(${list(node.args)})` : ''),
    function: () => `${node.name}[${list(node.args)}]`,
    distribution: () => `${node.name}<${list(node.args)}>`,
    prefix: () => `(${node.operator}${show(node.operand)})`,
    chain: () =>
      `(${show(node.first)}${node.rest.map((link) => ` ${link.operator} ${show(link.operand)}`).join('')})`,
    if: () => `(${show(node.condition)} ? ${show(node.whenTrue)} : ${show(node.whenFalse)})`,
    aggregate: () =>
      `(${node.name} ${node.parameters.map((p) => `${p.name}:${p.type.name}`)} ${show(node.body)})`,
    switch: () =>
      `(switch ${show(node.subject)} ${node.cases.map((c) => `${c.match ? show(c.match) : '*'}:${show(c.result)}`)})`,
    table: () =>
      `(${node.name} ${node.type.name} ${node.cases.map((c) => `${c.outcome.name}:${c.probability ? show(c.probability) : '*'}`)})`,
    unsupported: () => `<${node.what}>`,
  }[node.kind]();
}

function errorOf(text) {
  try {
    parse(text);
  } catch (error) {
    expect(error).toBeInstanceOf(ModelError);
    return error;
  }
  throw new Error('It parsed.');
}

const DOMAIN = `// A lamp for each room. Caf\uFFFD \u00E9\u0081
domain room_lamps {
  requirements = { concurrent, reward-deterministic };
  types { room : object; attic : room; glow : {@dim, @2}; floor : {@-1 .. @1}; };
  objects { room : {$hall}; };
  pvariables {
    COST(room, floor) : { non-fluent, real, default = -.5 };
    lit(room) : { state-fluent, glow, default = @dim };
    dark : { interm-fluent, bool, level = 1 };
  };
  cdfs { lit'(?r) = lit(?r); dark = false; };
  reward = 0;
  state-action-constraints { a; b; };
  action-preconditions { c; };
  state-invariants { d; };
  termination { e; };
}`;

describe('blocks', () => {
  it('reads a domain', () => {
    const [domain] = parse(DOMAIN);
    expect(bare(domain)).toMatchObject({
      kind: 'domain',
      name: 'room_lamps',
      types: [
        'room',
        { name: 'attic', parent: 'room' },
        { name: 'glow', values: ['dim', '2'] },
        { name: 'floor', values: ['-1', '0', '1'] },
      ],
      objects: [{ name: 'room', objects: ['hall'] }],
      reward: { value: 0 },
      constraints: [{ name: 'a' }, { name: 'b' }],
      preconditions: [{ name: 'c' }],
      invariants: [{ name: 'd' }],
      termination: [{ name: 'e' }],
    });
    expect(bare(domain.fluents)).toStrictEqual([
      {
        name: 'COST',
        kind: 'non-fluent',
        parameters: ['room', 'floor'],
        range: 'real',
        default: { kind: 'literal', value: -0.5 },
      },
      {
        name: 'lit',
        kind: 'state-fluent',
        parameters: ['room'],
        range: 'glow',
        default: { kind: 'object', name: 'dim' },
      },
      { name: 'dark', kind: 'interm-fluent', parameters: [], range: 'bool' },
    ]);
    expect(domain.cpfs.map(({ head, body }) => [show(head), show(body)])).toEqual([
      ["lit'(?r)", 'lit(?r)'],
      ['dark', 'false'],
    ]);
  });

  it('reads non-fluents and an instance from one text', () => {
    const [nonFluents, instance] = bare(
      parse(`
        non-fluents n { domain = d; objects { t : {a, b}; }; non-fluents { F(a, @x) = 2; G; }; }
        instance i {
          domain = d; non-fluents = n; non-fluents { H = neg-inf; };
          init-state { ~on(a); at = b; };
          max-nondef-actions = pos-inf; horizon = 40; discount = 1;
        }`),
    );
    const literal = (value) => ({ kind: 'literal', value });
    expect(nonFluents).toStrictEqual({
      kind: 'non-fluents',
      name: 'n',
      domain: 'd',
      objects: [{ name: 't', objects: ['a', 'b'] }],
      values: [
        { name: 'F', args: ['a', 'x'], value: literal(2) },
        { name: 'G', args: [], value: literal(true) },
      ],
    });
    expect(instance).toStrictEqual({
      kind: 'instance',
      name: 'i',
      domain: 'd',
      nonFluents: 'n',
      objects: [],
      values: [{ name: 'H', args: [], value: literal(-Infinity) }],
      start: [
        { name: 'on', args: ['a'], value: literal(false) },
        { name: 'at', args: [], value: { kind: 'object', name: 'b' } },
      ],
      maxNondefActions: { value: Infinity },
      horizon: { value: 40 },
      discount: { value: 1 },
    });
  });

  it.each([
    'horizon = terminate-when (a | b);',
    'horizon = terminate-when (a | b)',
    'terminal = a | b;',
  ])('reads %s', (text) =>
    expect(show(parse(inInstance(`${text} discount = 1.0;`))[0].terminateWhen)).toBe('(a | b)'),
  );

  it('reads non-fluents without braces', () => {
    expect(parse('non-fluents n { non-fluents F; G = 2; ; }')[0].values).toHaveLength(2);
  });

  it('takes sections in any order, empty or repeated, without their last semicolons', () => {
    const [domain] = parse(
      'domain d { cpfs { a = 1 } types {} requirements {} cpfs { b = 2; }; /* c */ reward = 1 };',
    );
    expect(domain.cpfs.map(({ head }) => head.name)).toEqual(['a', 'b']);
    expect(domain.types).toEqual([]);
  });

  it('places a node where it begins, and a link at its operator', () => {
    const text = inReward("-x' // c\n + sum_{?r : room} f(?r)");
    const { first, rest } = parse(text)[0].reward;
    const { operand } = rest[0];
    const nodes = [
      first,
      first.operand,
      rest[0],
      operand,
      operand.parameters[0].type,
      operand.body,
    ];
    expect(nodes.map(({ offset }) => text.slice(offset, offset + 2))).toEqual([
      '-x',
      "x'",
      '+ ',
      'su',
      'ro',
      'f(',
    ]);
  });

  it('knows how a text opens, slips included', () => {
    for (const text of [
      'domain d {',
      'non-fluents n{',
      'instance\n// c\ni {',
      'domain {',
      'domian d {',
    ]) {
      expect(text).toMatch(RDDL_OPENING);
    }
    for (const text of ['{ "variables"', '(variables', 'domain,reward', 'domains are fine']) {
      expect(text).not.toMatch(RDDL_OPENING);
    }
  });
});

describe('expressions', () => {
  it.each([
    ['a <=> b => c | d ^ e == f + g * h', '(a <=> (b => (c | (d ^ (e == (f + (g * h)))))))'],
    ['a / b - c < d & e | f => g <=> h', '(((((((a / b) - c) < d) ^ e) | f) => g) <=> h)'],
    ['a - b * c + d', '(a - (b * c) + d)'],
    ['a - [b + (c)]', '(a - (b + c))'],
    ['a => b => c', '(a => b => c)'],
    ['a => (b => c)', '(a => (b => c))'],
    ['~a == b', '((~a) == b)'],
    ['~a~=~b', '((~a) ~= (~b))'],
    ['-a * +b - -c', '(((-a) * b) - (-c))'],
    ['a<-1', '(a < (-1))'],
    ['sum_{?x : t} a + b <= 1', '(sum x:t ((a + b) <= 1))'],
    ['[sum_{?x : t} a] + b', '((sum x:t a) + b)'],
    ['a * sum_{?x : t, ?y : u} b + c', '(a * (sum x:t,y:u (b + c)))'],
    ['~exists _ {?x : t} a ^ b', '(~(exists x:t (a ^ b)))'],
    ['-if (a) then b else c + d', '(-(a ? b : (c + d)))'],
    ['a * if (b) then c + d else e + f', '(a * (b ? (c + d) : (e + f)))'],
    [
      'if (a) then if (b) then c else d else if (e) then f else g',
      '(a ? (b ? c : d) : (e ? f : g))',
    ],
    ['if (a) ^ b then c else d', '((a ^ b) ? c : d)'],
    ['switch (f(?x)) { case @a : 1, default : 2 } + 3', '((switch f(?x) @a:1,*:2) + 3)'],
    ['a-b - c_1 -d', '(a-b - c_1 - d)'],
    ['iffy + true-north + elsewhere + level', '(iffy + true-north + elsewhere + level)'],
    [
      "f'(?x-1, @1, $c, g(?y), argmax_{?z : t} h(?z))",
      "f'(?x-1, @1, @c, g(?y), (argmax z:t h(?z)))",
    ],
    ['max[.45, 1e-3, 2., 1.5E+2, pos-inf]', 'max[0.45, 0.001, 2, 150, Infinity]'],
    ['Bernoulli(p) ^ KronDelta(true)', '(Bernoulli<p> ^ KronDelta<true>)'],
    ['Discrete(t, @a : p / 2, b : otherwise)', '(Discrete t a:(p / 2),b:*)'],
    ['UnnormDiscrete_{?v : t}(w(?v))', '(UnnormDiscrete v:t w(?v))'],
    ['Dirichlet(t, 1)', '<the distribution Dirichlet>'],
    ['Multinomial(t, 3, @a : 0.5, @b : 0.5)', '<the distribution Multinomial>'],
    ['MultivariateNormal[?i](m(_), s(_, _))', '<the distribution MultivariateNormal>'],
    ['det_{?i : t, ?j : t} m(?i, ?j)', '<the matrix operation det>'],
    ['inverse[row=?i, col=?j][m(?i, ?j)]', '<the matrix operation inverse>'],
    ['$Solve[?i](m(_))', '<the external function $Solve>'],
    ['f(?x).@a.?b', '<a member of the vector f>'],
    ['f.default', '<the expression f.default>'],
  ])('reads %s', (text, expected) => expect(show(reward(text))).toBe(expected));

  it('lets a fluent have the name of a distribution', () => {
    const text =
      'pvariables { Student(t) : {state-fluent, bool}; }; reward = Student(a) + Beta(1, 2);';
    expect(show(parse(inDomain(text))[0].reward)).toBe('(Student(a) + Beta<1, 2>)');
  });
});

describe('errors', () => {
  it.each([
    ['domian d {}', '1:1', 'but found "domian". Did you mean "domain"?'],
    ['policy p {}', '1:1', 'Policy blocks are not supported.'],
    ['domain d', '1:9', 'The file ends too soon: expected "{".'],
    ['domain d {\ncpfs { // }\n\n', '2:7', 'the "{" at line 2, column 6 is never closed.'],
    [
      inDomain('pvariable {};'),
      '2:1',
      'a section, but found "pvariable". Did you mean "pvariables"?',
    ],
    [inDomain('pvariables { a : {statefluent, bool}; };'), '2:19', 'Did you mean "state-fluent"?'],
    [
      inDomain("cpfs { a' = b // c\nc' = d; };"),
      '2:14',
      `Expected ";" here, before "c'" on line 3.`,
    ],
    [
      inDomain('cpfs { a = b;\nreward = 1;'),
      '3:1',
      'Expected "}" to close the "{" at line 2, column 6',
    ],
    [
      inDomain('types { a : object;\ncpfs {};'),
      '3:1',
      'Expected "}" to close the "{" at line 2, column 7',
    ],
    [inDomain("cpfs { a(?x)' = b; };"), '2:13', 'A prime goes straight after the name'],
    [inDomain('reward = 1;\nreward = 2;'), '3:1', '"reward" is given twice: first on line 2.'],
    [inDomain('types { a : {@3 .. @1}; };'), '2:14', 'The range from @3 to @1 is empty.'],
    [inDomain('types { a : {@1 .. @z}; };'), '2:20', 'Expected a whole number'],
    [
      inDomain('types { a : {@1 .. @1000000000000}; };'),
      '2:14',
      `the limit is ${LIMITS.domainSize}.`,
    ],
    [inDomain('types { a : <@x : real>; };'), '2:9', 'Vector types are not supported.'],
    [inDomain('/* a'), '2:1', 'This comment is never closed'],
    [
      inInstance('max-nondef-actions = 1; max-nondef-actions = 2;'),
      '2:25',
      '"max-nondef-actions" is given twice',
    ],
    [inInstance('horizon = 4\ndiscount = 1;'), '2:12', 'Expected ";" here'],
    [inInstance('discount = high;'), '2:12', 'Expected a number, but found "high".'],
    [
      inReward('[a + (b]'),
      '3:8',
      'Expected ")" to close the "(" at line 3, column 6, but found "]".',
    ],
    [inReward('a + b)'), '3:6', 'This ")" closes nothing.'],
    [inReward('a +'), '3:4', 'Expected an expression, but found ";".'],
    [inReward('a && b'), '3:3', 'RDDL writes "and" as "^".'],
    [inReward('a = b'), '3:3', 'RDDL writes "equal" as "==".'],
    [inReward('a \u200B'), '3:3', 'the character U+200B'],
    [inReward('if (a) then b esle c'), '3:15', 'Did you mean "else"?'],
    [inReward('if (a) then b'), '3:14', 'Expected an operator or "else", but found ";".'],
    [inReward('sum{?x : t} a'), '3:4', 'as in sum_{?x : t}'],
    [inReward('Discret(t, @a : 1)'), '3:1', 'Did you mean "Discrete"?'],
    [inReward('Discrete(t, @a 1)'), '3:16', 'Expected ":", but found "1".'],
    [inReward('Discrete(t, @a : otherwise, @b : 1)'), '3:13', 'Only the last outcome'],
    [inReward('switch (a) { default : 1, default : 2 }'), '3:27', 'only one default'],
    [inReward('<@x : 1>'), '3:1', 'Vectors are not supported.'],
    [inReward('1e999'), '3:1', 'too large'],
  ])('explains %j', (text, place, reason) => {
    const error = errorOf(text);
    expect(error.reason).toContain(reason);
    expect(`${error.file}:${error.line}:${error.column}`).toBe(`m.rddl:${place}`);
  });

  it('says that a file ends too soon, wherever it is cut', () => {
    for (let length = DOMAIN.indexOf('domain'); length < DOMAIN.length; length++) {
      expect(errorOf(DOMAIN.slice(0, length)).reason).toMatch(/^The file ends too soon/);
    }
  });
});

describe('large input', () => {
  const NESTINGS = [
    ['(', ')'],
    ['abs[', ']'],
    ['f(', ')'],
    ['sum_{?x : t} a + (', ')'],
    ['if (a) then b else c + [', ']'],
    ['if (a) then b else if (', ') then c else d'],
    ['switch (a) { default : ', '}'],
    ['Discrete(t, @a : ', ')'],
  ];

  it.each(NESTINGS)('does not backtrack over a slip inside %s', (open, close) => {
    expect(reward(`${open.repeat(200)}1${close.repeat(200)}`)).toBeDefined();
    expect(errorOf(inReward(`${open.repeat(200)}1 2`)).reason).toContain('but found "2"');
  });

  it.each([...NESTINGS, ['~', '']])('limits the nesting of %s', (open, close) => {
    const { reason } = errorOf(inReward(`${open.repeat(200_000)}1${close.repeat(200_000)}`));
    expect(reason).toMatch(/^Too many levels of nesting/);
  });

  it('takes brackets up to the limit, and runs of operators and else-if past it', () => {
    const { nesting } = LIMITS;
    expect(reward(`${'('.repeat(nesting)}1${')'.repeat(nesting)}`).value).toBe(1);
    expect(reward(`${'a + '.repeat(5000)}1`).rest).toHaveLength(5000);
    let branches = 0;
    let node = reward(`${'if (a) then 1 else '.repeat(5000)}0`);
    for (; node.kind === 'if'; node = node.whenFalse) branches++;
    expect(branches).toBe(5000);
  });
});
