import type { JsonObject } from '../formats/policy/layout.js';
import type { ModelParts } from '../model/parts.js';
import type { Variable } from '../model/variable.js';
import type { PlanOptions } from '../planning/options.js';
import type { PlanResult, Progress } from '../planning/result.js';

// What `planAsync` and its worker send each other.

export interface Request {
  readonly variables: readonly Variable[];
  readonly model: JsonObject;
  readonly settings: Pick<
    ModelParts,
    'name' | 'file' | 'objective' | 'discount' | 'horizon' | 'epsilon'
  >;
  readonly options: Omit<PlanOptions, 'policy' | 'signal' | 'onProgress' | 'onNotice'>;
  /** `random`, or the text of a saved policy. */
  readonly policy?: string;
  /**
   * A worker hears no message while it plans. It is to stop once this flag is set, or in a page that
   * may not share memory, once this blob's address has been revoked.
   */
  readonly stop: Int32Array | string;
}

export type Reply =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'notice'; readonly notice: string }
  | {
      readonly kind: 'result';
      readonly figures: Omit<PlanResult, 'policy'>;
      readonly policy: string;
    }
  | {
      readonly kind: 'error';
      readonly name: string;
      readonly reason: string;
      readonly file?: string;
    };
