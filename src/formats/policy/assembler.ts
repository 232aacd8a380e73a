import { FlatGraph } from '../../graph/flat-graph.js';
import { numbersOf } from '../../policy/contents.js';
import type { Stage } from '../../policy/policy-data.js';
import { Policy } from '../../policy/policy.js';
import { SteadyRun } from '../../policy/steady-run.js';
import { Checksum } from './checksum.js';
import { ensure, isIndex, isObject, listOf } from './damage.js';
import { allFinite, allIndices, type Domain, readFunction } from './function-record.js';
import { type Header, readHeader, sizesOf } from './header.js';
import type { JsonObject } from './layout.js';
import { unpackArray } from './packed-array.js';

/** Checks a saved policy and puts it together, a stage at a time. Throws `Damage`. */
export interface Assembler {
  addStage(record: unknown): void;
  finish(): Policy;
}

/** Readers are given this, so that one for exact policies need not hold the code of anytime ones. */
export type AssemblerFor = (header: JsonObject) => Assembler;

/** Adds the checks that all versions share. */
export class PolicyAssembler {
  private readonly assembler: Assembler;
  private readonly checksum = new Checksum();
  private hasStages = false;

  constructor(header: JsonObject, assemblerFor: AssemblerFor) {
    this.assembler = assemblerFor(header);
    this.checksum.add(header);
  }

  addStage(record: unknown): void {
    this.assembler.addStage(record);
    this.checksum.add(record);
    this.hasStages = true;
  }

  finish(checksum: unknown): Policy {
    ensure(this.hasStages, 'it has no stages');
    ensure(checksum === this.checksum.toString(), 'its content does not match its checksum');
    return this.assembler.finish();
  }
}

/** For versions 1 and 2. */
export class ExactAssembler implements Assembler {
  private readonly header: Header;
  private readonly domain: Domain;
  private readonly isFirstVersion: boolean;
  private readonly stages: Stage[] = [];

  constructor(headerRecord: JsonObject) {
    this.header = readHeader(headerRecord);
    this.isFirstVersion = headerRecord.version === 1;
    this.domain = { sizes: sizesOf(this.header.variables), planned: this.header.planned };
  }

  addStage(record: unknown): void {
    ensure(this.stages.length < (this.header.horizon ?? 1), 'it has more stages than steps');
    const what = `stage ${this.stages.length}`;
    ensure(isObject(record), `${what} is not an object`);
    if (record.steady === undefined || this.isFirstVersion)
      this.stages.push(this.readStage(record, what));
    else
      for (const stage of this.readRun(record, `the run from ${what}`).stages)
        this.stages.push(stage);
  }

  finish(): Policy {
    return new Policy({ ...this.header, stages: this.stages });
  }

  private readRun({ steady: count, growth }: JsonObject, what: string): SteadyRun {
    const { stages, header } = this;
    ensure(
      isIndex(count, (header.horizon ?? 1) - stages.length + 1) && count > 0,
      `${what} has a length that is out of range`,
    );
    const growths = listOf(growth, `the growth of ${what}`).map((packed) =>
      unpackArray(packed, ['float64'], `the numbers in the growth of ${what}`),
    );
    ensure(isIndex(growths.length - 1, stages.length), `${what} repeats no earlier stages`);
    const before = stages.slice(-growths.length);
    ensure(
      before.every(({ value }, at) => numbersOf(value).length === growths[at].length),
      `the growth of ${what} has the wrong length`,
    );
    const run = new SteadyRun(before, growths, count, header.discount);
    ensure(
      run.stages.slice(-growths.length).every(({ value }) => allFinite(value)),
      `${what} has a value that is not finite`,
    );
    return run;
  }

  private readStage(record: JsonObject, what: string): Stage {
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
