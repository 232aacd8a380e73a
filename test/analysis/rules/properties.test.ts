import { describe, expect, it } from 'vitest';
import { policyRules } from '../../../src/analysis/rules/rules.js';
import { plan } from '../../../src/index.js';
import { ENGINES } from '../../../src/engines/registry.js';
import { rulesToCsv } from '../../../src/render/rules-csv.js';
import { rulesToMarkdown } from '../../../src/render/rules-markdown.js';
import { anyModel, checkOnModels } from '../../properties/cases.js';
import {
  epsilonOf,
  modelOf,
  oracleOf,
  questions,
  standardOf,
} from '../../properties/guarantees.js';
import { checkProperty, NO_TIME_LIMIT } from '../../support/check-property.js';
import { randomModels } from '../../support/generator/random-models.js';
import { csvRows, firstMatch, follow, markdownRows } from './read-back.js';

describe.each(ENGINES.names)('the rules of the %s engine', NO_TIME_LIMIT, (engine) => {
  it('and their files give an optimal action in every planned state', () => {
    checkOnModels(15, anyModel, (file) => {
      const allStates = engine === 'table';
      const { policy } = plan(modelOf(file), { engine, allStates });
      const oracle = oracleOf(file);
      for (const asked of file.horizon ? (['all', 1] as const) : [undefined]) {
        const table = policyRules(policy, { stepsLeft: asked });
        expect([table.isComplete, table.rules.at(-1)!.conditions]).toEqual([true, []]);
        const files = [markdownRows(rulesToMarkdown(table)), csvRows(rulesToCsv(table))];
        for (const { position, state, stepsLeft } of questions(standardOf(oracle, allStates))) {
          if (asked === 1 && stepsLeft !== 1) continue;
          const situation = { ...state, 'steps left': stepsLeft ?? 0 };
          const { action } = firstMatch(table, situation)!;
          const optimal = oracle.actionsWithin(epsilonOf(file), position, stepsLeft);
          expect(optimal.length > 0 ? optimal : [undefined]).toContain(action);
          expect(files.map((rows) => follow(rows, situation))).toEqual([action, action]);
        }
      }
    });
  });
});

describe('a table', NO_TIME_LIMIT, () => {
  it('has no rule and no condition that it could do without', () => {
    checkProperty(25, randomModels(), (file) => {
      const { policy } = plan(modelOf(file));
      const table = policyRules(policy);
      const states = oracleOf(file).states.filter((state) => policy.covers(state));
      const isRight = (rules: typeof table.rules) =>
        states.every((state) => {
          const rule = firstMatch({ ...table, rules }, state);
          const optimal = policy.actions(state);
          return rule && (rule.action ? optimal.includes(rule.action) : optimal.length === 0);
        });
      expect(isRight(table.rules)).toBe(true);
      for (const rule of table.rules) {
        expect(isRight(table.rules.filter((other) => other !== rule))).toBe(false);
        for (const condition of rule.conditions) {
          const wider = { ...rule, conditions: rule.conditions.filter((c) => c !== condition) };
          expect(isRight(table.rules.map((other) => (other === rule ? wider : other)))).toBe(false);
        }
      }
    });
  });
});
