export type Value = string | number | boolean;

export interface Variable {
  readonly name: string;
  /** Labels, numbers, or `[false, true]`. */
  readonly values: readonly Value[];
}

/** A value for each variable, by name. */
export type State = Readonly<Record<string, Value>>;

export function kindOf(variable: Variable): 'label' | 'number' | 'boolean' {
  const type = typeof variable.values[0];
  return type === 'number' || type === 'boolean' ? type : 'label';
}

export function frozenVariable({ name, values }: Variable): Variable {
  return Object.freeze({ name, values: Object.freeze([...values]) });
}
