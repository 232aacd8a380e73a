import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import type { Value } from '../../model/variable.js';
import { checkLimit, quote } from '../checks.js';
import { UnknownNames } from '../unknown-names.js';
import type {
  Assignment,
  Constant,
  FluentDeclaration,
  FluentKind,
  Name,
  ObjectsDeclaration,
  TypeDeclaration,
} from './syntax.js';

/** An enum, or an object type with the objects of all its subtypes. */
export interface ObjectType {
  readonly name: string;
  /** With their positions. */
  readonly objects: ReadonlyMap<string, number>;
}

export type Range = 'bool' | 'int' | 'real' | ObjectType;

export interface Fluent extends Origin {
  readonly name: string;
  readonly kind: FluentKind;
  readonly parameters: readonly ObjectType[];
  readonly range: Range;
  readonly default?: Value;
}

const NUMERIC_RANGES = ['bool', 'int', 'real'] as const;

/** As people read and type it: `at(x1,y2)`. */
export function groundName({ name }: Pick<Fluent, 'name'>, objects: readonly string[]): string {
  return objects.length === 0 ? name : `${name}(${objects.join()})`;
}

/** The types, objects and fluents of one instance. */
export class Vocabulary {
  readonly fluents = new Map<string, Fluent>();
  readonly objects = new Set<string>();
  private readonly types = new Map<string, { name: string; objects: Map<string, number> }>();
  private readonly declarations = new Map<string, TypeDeclaration>();
  private readonly unknown = new UnknownNames();
  /** A fluent with a mistake in its declaration stands for that, so that its uses add no others. */
  private readonly spoilt = new Map<string, ModelError>();

  constructor(
    types: readonly TypeDeclaration[],
    objects: readonly ObjectsDeclaration[],
    fluents: readonly FluentDeclaration[],
    private readonly mistakes: Mistakes,
  ) {
    for (const type of types) {
      if (this.types.has(type.name)) mistakes.add(repeated('type', type));
      this.types.set(type.name, { name: type.name, objects: new Map() });
      this.declarations.set(type.name, type);
    }
    for (const type of types) this.add(type, type.values ?? []);
    for (const declaration of objects) mistakes.attempt(() => this.addObjects(declaration));
    const lacksObjects = !mistakes.isEmpty;
    for (const declaration of fluents) mistakes.attempt(() => this.addFluent(declaration));
    if (lacksObjects) mistakes.throwIfAny();
  }

  type(name: Name): ObjectType {
    const type = this.types.get(name.name);
    if (type) return type;
    throw this.unknown.error(`type ${name.name}`, () => {
      const advice = suggest(name.name, [...this.types.keys(), ...NUMERIC_RANGES]);
      return new ModelError(`Unknown type ${quote(name.name)}. ${advice}`, name);
    });
  }

  /** @param others Names that a slip may have been meant as. */
  fluent(name: Name, argumentCount: number, others: Iterable<string> = []): Fluent {
    const fluent = this.fluents.get(name.name);
    if (!fluent) {
      throw (
        this.spoilt.get(name.name) ??
        this.unknown.error(`fluent ${name.name}`, () => {
          const known = [...this.fluents.keys(), ...(argumentCount === 0 ? this.objects : others)];
          const [before] = name.name.split('-');
          const advice = this.fluents.has(before)
            ? 'A name may hold "-", so a subtraction needs spaces around it.'
            : suggest(name.name, known);
          return new ModelError(`Unknown fluent ${quote(name.name)}. ${advice}`, name);
        })
      );
    }
    if (fluent.parameters.length === argumentCount) return fluent;
    const form = groundName(
      fluent,
      fluent.parameters.map((type) => type.name),
    );
    throw new ModelError(
      `The fluent is declared as ${form}, but has ${argumentCount} argument${argumentCount === 1 ? '' : 's'} here.`,
      name,
    );
  }

  /** Whether some declared type has objects of both. */
  areAkin(...sides: readonly ObjectType[]): boolean {
    if (sides[0] === sides[1] || sides.some(({ objects }) => objects.size === 0)) return true;
    return [...this.types.values()].some((type) =>
      sides.every(({ objects }) => [...objects.keys()].some((object) => type.objects.has(object))),
    );
  }

  objectOf(type: ObjectType, object: Name): string {
    if (type.objects.has(object.name)) return object.name;
    throw this.unknown.error(`object ${type.name} ${object.name}`, () => {
      const advice = suggest(object.name, [...type.objects.keys()]);
      return new ModelError(
        `${quote(object.name)} is not a value of the type ${type.name}. ${advice}`,
        object,
      );
    });
  }

  /** By ground name. Where one is given twice the last counts, as in the simulators. */
  values(
    assignments: readonly Assignment[],
    kind: FluentKind,
    warn: (text: string, origin: Origin) => void,
  ): Map<string, Value> {
    const values = new Map<string, Value>();
    const assign = (assignment: Assignment): void => {
      const fluent = this.fluent(assignment, assignment.args.length);
      if (fluent.kind !== kind) {
        throw new ModelError(
          `Expected a ${kind} here, but ${fluent.name} is declared as ${fluent.kind}.`,
          assignment,
        );
      }
      const name = groundName(
        fluent,
        assignment.args.map((object, at) => this.objectOf(fluent.parameters[at], object)),
      );
      const value = this.valueOf(fluent, assignment.value);
      if ((values.get(name) ?? value) !== value)
        warn(`${name} is given two values. The last counts.`, assignment);
      values.set(name, value);
    };
    for (const assignment of assignments) this.mistakes.attempt(() => assign(assignment));
    return values;
  }

  private valueOf({ name, range }: Pick<Fluent, 'name' | 'range'>, constant: Constant): Value {
    if (typeof range === 'object') {
      if (constant.kind === 'object') return this.objectOf(range, constant);
    } else if (constant.kind === 'literal') {
      const number = Number(constant.value);
      if (range === 'bool' && (number === 0 || number === 1)) return number === 1;
      if (range === 'real' || (range === 'int' && Math.floor(number) === number)) return number;
    }
    const found = constant.kind === 'object' ? constant.name : constant.value;
    const type = typeof range === 'object' ? range.name : range;
    throw new ModelError(`${name} is of the type ${type}, so it cannot be ${found}.`, constant);
  }

  private addObjects(declaration: ObjectsDeclaration): void {
    this.type(declaration);
    if (this.declarations.get(declaration.name)!.values) {
      throw new ModelError(
        `${declaration.name} is an enum, whose values the domain gives.`,
        declaration,
      );
    }
    this.add(declaration, declaration.objects);
  }

  private addFluent(declaration: FluentDeclaration): void {
    const { name } = declaration;
    try {
      if (this.fluents.has(name)) throw repeated('fluent', declaration);
      this.fluents.set(name, this.declare(declaration));
    } catch (error) {
      this.fluents.delete(name);
      if (error instanceof ModelError) this.spoilt.set(name, error);
      throw error;
    }
  }

  private add(typeName: Name, objects: readonly Name[]): void {
    const lineage = new Set<string>();
    for (
      let name: Name | undefined = typeName;
      name;
      name = this.declarations.get(name.name)!.parent
    ) {
      if (lineage.has(this.type(name).name)) {
        throw new ModelError(`The type ${name.name} is its own parent.`, name);
      }
      checkLimit('nesting', lineage.add(name.name).size, typeName);
    }
    const listed = new Set<string>();
    for (const object of objects) {
      if (listed.has(object.name)) throw repeated('object', object);
      listed.add(object.name);
      this.objects.add(object.name);
      for (const name of lineage) {
        const members = this.types.get(name)!.objects;
        if (!members.has(object.name)) members.set(object.name, members.size);
      }
    }
  }

  private declare(declaration: FluentDeclaration): Fluent {
    const { name, kind, source, offset } = declaration;
    const range =
      NUMERIC_RANGES.find((known) => known === declaration.range.name) ??
      this.type(declaration.range);
    if (kind === 'observ-fluent') {
      throw new ModelError(
        `${name} is an observation, which makes the problem partially observable. Only fully observed problems can be planned.`,
        declaration,
      );
    }
    if (range === 'real' && (kind === 'state-fluent' || kind === 'action-fluent')) {
      throw new ModelError(
        `The ${kind} ${name} is real-valued, and only finite problems can be planned. Make it an enum or a bounded int.`,
        declaration,
      );
    }
    const parameters = declaration.parameters.map((type) => this.type(type));
    const given = declaration.default && this.valueOf({ name, range }, declaration.default);
    return { name, kind, source, offset, parameters, range, default: given };
  }
}

function repeated(what: string, name: Name): ModelError {
  return new ModelError(`The ${what} ${quote(name.name)} is declared twice. Keep one.`, name);
}
