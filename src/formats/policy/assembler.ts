import { FlatGraph } from '../../graph/flat-graph.js';
import type { Stage } from '../../policy/policy-data.js';
import { Policy } from '../../policy/policy.js';
import { Checksum } from './checksum.js';
import { ensure, isIndex, isObject, listOf } from './damage.js';
import { allFinite, allIndices, type Domain, readFunction } from './function-record.js';
import { type Header, readHeader, sizesOf } from './header.js';
import type { JsonObject } from './layout.js';

/** Checks a saved policy and puts it together, a stage at a time. Throws `Damage`. */
export class PolicyAssembler {
  private readonly header: Header;
  private readonly domain: Domain;
  private readonly stages: Stage[] = [];
  private readonly checksum = new Checksum();

  constructor(headerRecord: JsonObject) {
    this.header = readHeader(headerRecord);
    this.domain = { sizes: sizesOf(this.header.variables), planned: this.header.planned };
    this.checksum.add(headerRecord);
  }

  addStage(record: unknown): void {
    ensure(this.stages.length < (this.header.horizon ?? 1), 'it has more stages than steps');
    this.stages.push(this.readStage(record, `stage ${this.stages.length}`));
    this.checksum.add(record);
  }

  finish(checksum: unknown): Policy {
    ensure(this.stages.length > 0, 'it has no stages');
    ensure(checksum === this.checksum.toString(), 'its content does not match its checksum');
    return new Policy({ ...this.header, stages: this.stages });
  }

  private readStage(record: unknown, what: string): Stage {
    ensure(isObject(record), `${what} is not an object`);
    if (record.sameAs !== undefined) {
      ensure(isIndex(record.sameAs, this.stages.length), `${what} repeats no earlier stage`);
      return this.stages[record.sameAs];
    }
    const value = readFunction(record.value, this.domain, `the value function of ${what}`);
    ensure(allFinite(value), `${what} has a value that is not finite`);
    const choice = readFunction(record.choice, this.domain, `the choice function of ${what}`);
    ensure(
      allIndices(choice, this.header.actionSets.length),
      `${what} chooses a set of actions that is out of range`,
    );
    const stage = {
      value,
      choice,
      ...this.readGain(record, what),
      ...this.coverageIn(record, what),
    };
    if (record.ties === undefined) return stage;
    const ties = listOf(record.ties, `the ties of ${what}`).map((tie) =>
      readFunction(tie, this.domain, `a function in the ties of ${what}`),
    );
    ensure(
      ties.length === this.header.actions.length && ties.every((tie) => allIndices(tie, 2)),
      `the ties of ${what} do not give 0 or 1 for each action`,
    );
    return { ...stage, ties };
  }

  private readGain(record: JsonObject, what: string): Pick<Stage, 'gain'> {
    if (this.header.objective !== 'average') return {};
    const gain = readFunction(record.gain, this.domain, `the gain of ${what}`);
    ensure(allFinite(gain), `${what} has a gain that is not finite`);
    return { gain };
  }

  private coverageIn({ covered: record }: JsonObject, what: string): Pick<Stage, 'covered'> {
    const [first] = this.stages;
    ensure(!first || !first.covered === (record === undefined), 'only some stages have "covered"');
    if (record === undefined) return {};
    const covered = readFunction(record, this.domain, `the covered states of ${what}`);
    ensure(
      covered instanceof FlatGraph && allIndices(covered, 2),
      `the covered states of ${what} are no graph of 0 and 1`,
    );
    return { covered };
  }
}
