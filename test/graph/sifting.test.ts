import { describe, expect, it } from 'vitest';
import { Diagrams } from '../../src/graph/diagrams.js';
import { sift } from '../../src/graph/sifting.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { scenes } from './terms.js';

describe('sifting', NO_TIME_LIMIT, () => {
  it('finds an order that is no worse, and counts its nodes rightly', () => {
    checkProperty(300, scenes(), ({ sizes, order, f }) => {
      const innerNodes = (under: readonly number[]) => {
        const diagrams = new Diagrams(Int32Array.from(sizes), under);
        const flat = diagrams.freeze(f.build(diagrams));
        return flat.size - flat.leaves.length;
      };
      const diagrams = new Diagrams(Int32Array.from(sizes), order);
      const sifted = sift(diagrams, diagrams.freeze(f.build(diagrams)), order, Infinity);
      expect(sifted.order.toSorted()).toEqual(order.toSorted());
      expect([sifted.before, sifted.after]).toEqual([innerNodes(order), innerNodes(sifted.order)]);
      expect(sifted.after).toBeLessThanOrEqual(sifted.before);
    });
  });
});
