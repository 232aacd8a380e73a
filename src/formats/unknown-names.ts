import type { ModelError } from '../support/errors.js';

/**
 * Gives all uses of one unknown name the error of the first, so that it is listed once: a slip in
 * a declaration would otherwise bury every other mistake.
 */
export class UnknownNames {
  private readonly errors = new Map<string, ModelError>();

  error(name: string, make: () => ModelError): ModelError {
    if (!this.errors.has(name)) this.errors.set(name, make());
    return this.errors.get(name)!;
  }
}
