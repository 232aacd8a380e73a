import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import { type Origin, placeOf, type Source } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import type {
  Assignment,
  Block,
  Constant,
  Domain,
  FluentDeclaration,
  FluentKind,
  Instance,
  Name,
  NonFluents,
  Setting,
  TypeDeclaration,
} from './syntax.js';

/** What one section adds to its block. */
interface Section<B extends Block> {
  readonly offset: number;
  readonly section: Partial<B>;
}

const FLUENT_KINDS: readonly FluentKind[] = [
  'non-fluent',
  'state-fluent',
  'action-fluent',
  'interm-fluent',
  'derived-fluent',
  'observ-fluent',
];

/** The sections whose keyword is not their key in the tree. */
const KEYWORDS: Readonly<Record<string, string>> = {
  nonFluents: 'non-fluents',
  maxNondefActions: 'max-nondef-actions',
  terminateWhen: 'terminate-when',
};

/** Makes blocks and declarations from the pieces that the grammar finds. */
export class BlockBuilder {
  /** The fluents declared so far. */
  readonly fluentNames = new Set<string>();
  private valuesInRanges = 0;

  constructor(
    private readonly source: Source,
    private readonly mistakes: Mistakes,
  ) {}

  domain(offset: number, { name }: Name, sections: readonly Section<Domain>[]): Domain {
    const declarations = { types: [], objects: [], fluents: [], cpfs: [] };
    const conditions = { constraints: [], preconditions: [], invariants: [], termination: [] };
    return this.join(
      { kind: 'domain', ...this.name(offset, name), ...declarations, ...conditions },
      sections,
    );
  }

  nonFluents(offset: number, { name }: Name, sections: readonly Section<NonFluents>[]): NonFluents {
    return this.join(
      { kind: 'non-fluents', ...this.name(offset, name), objects: [], values: [] },
      sections,
    );
  }

  instance(offset: number, { name }: Name, sections: readonly Section<Instance>[]): Instance {
    return this.join(
      { kind: 'instance', ...this.name(offset, name), objects: [], values: [], start: [] },
      sections,
    );
  }

  name(offset: number, name: string): Name {
    return { source: this.source, offset, name };
  }

  setting(offset: number, value: number): Setting {
    return { source: this.source, offset, value };
  }

  objectType(name: Name, parent: Name): TypeDeclaration {
    return parent.name === 'object' ? name : { ...name, parent };
  }

  rangeType(name: Name, first: Name, last: Name): TypeDeclaration {
    const from = rangeEnd(first);
    const length = rangeEnd(last) - from + 1;
    if (length < 1) {
      throw new ModelError(`The range from @${first.name} to @${last.name} is empty.`, first);
    }
    checkLimit('domainSize', length, first);
    checkLimit('totalValues', (this.valuesInRanges += length), first);
    if (!Number.isSafeInteger(from) || !Number.isSafeInteger(from + length)) {
      throw new ModelError('The ends of this range are too large to count exactly.', first);
    }
    const values = Array.from({ length }, (_, step) => this.name(first.offset, `${from + step}`));
    return { ...name, values };
  }

  fluent(
    name: Name,
    parameters: readonly Name[],
    kindName: Name,
    range: Name,
    value?: Constant,
  ): FluentDeclaration {
    const kind = FLUENT_KINDS.find((known) => known === kindName.name);
    if (!kind) {
      const advice = suggest(kindName.name, FLUENT_KINDS);
      const reason = `Unknown kind of fluent ${quote(kindName.name)}. ${advice}`;
      this.mistakes.add(new ModelError(reason, kindName));
    }
    this.fluentNames.add(name.name);
    return {
      ...name,
      kind: kind ?? 'non-fluent',
      parameters,
      range,
      ...(value && { default: value }),
    };
  }

  assignment({ source, offset, name }: Name, args: readonly Name[], value: Constant): Assignment {
    return { source, offset, name, args, value };
  }

  /** @param constructs In the plural. */
  refuse(offset: number, constructs: string): never {
    throw new ModelError(`${constructs} are not supported.`, this.at(offset));
  }

  private at(offset: number): Origin {
    return { source: this.source, offset };
  }

  /** Lists are joined. Anything else may be given once. */
  private join<B extends Block>(block: B, sections: readonly Section<B>[]): B {
    const firstOffsets = new Map<keyof B, number>();
    for (const { offset, section } of sections) {
      for (const key in section) {
        const [known, added] = [block[key], section[key]];
        if (Array.isArray(known) && Array.isArray(added)) {
          for (const item of added) known.push(item);
          continue;
        }
        const first = firstOffsets.get(key);
        if (first !== undefined) {
          throw new ModelError(
            `"${KEYWORDS[key] ?? key}" is given twice: first on line ${placeOf(this.at(first)).line}.`,
            this.at(offset),
          );
        }
        firstOffsets.set(key, offset);
        Object.assign(block, { [key]: added });
      }
    }
    return block;
  }
}

function rangeEnd(end: Name): number {
  if (/^-?\d+$/.test(end.name)) return Number(end.name);
  throw new ModelError(
    `Expected a whole number at each end of a range, as in {@1 .. @4}, but found ${quote(end.name)}.`,
    end,
  );
}
