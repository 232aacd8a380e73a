import { ModelError, OptionError } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { listSome, suggest } from '../../support/suggestion.js';
import type { Block, Domain, Instance, Name, NonFluents } from './syntax.js';

export type Warn = (text: string, origin: Origin) => void;

export interface Chosen {
  readonly domain: Domain;
  readonly nonFluents?: NonFluents;
  readonly instance: Instance;
}

const BOTH = 'Give both, as in "fmdp-plan domain.rddl instance.rddl", or put them in one file.';

/** Finds the instance to read, and the blocks that it names. */
export function chooseBlocks(
  blocks: readonly Block[],
  wanted: string | undefined,
  warn: Warn,
): Chosen {
  const instance = chooseInstance(blocks, wanted);
  const domains = blocks.filter((block) => block.kind === 'domain');
  if (domains.length === 0) {
    const name = instance.domain ? `the domain ${instance.domain.name}` : 'a domain';
    throw new ModelError(`This is an RDDL instance, and it needs ${name}. ${BOTH}`, instance);
  }
  const domain = named(domains, instance.domain ?? instance, 'domain', instance.domain && warn);
  const candidates = blocks.filter((block) => block.kind === 'non-fluents');
  if (instance.nonFluents) {
    return {
      domain,
      instance,
      nonFluents: named(candidates, instance.nonFluents, 'non-fluents block', warn),
    };
  }
  if (candidates.length === 0 || instance.values.length > 0) return { domain, instance };
  throw new ModelError(
    `The instance names no non-fluents. Add "non-fluents = ${candidates[0].name};", or remove that block.`,
    instance,
  );
}

function chooseInstance(blocks: readonly Block[], wanted: string | undefined): Instance {
  const instances = blocks.filter((block) => block.kind === 'instance');
  const names = instances.map(({ name }) => name);
  if (instances.length === 0) {
    throw new ModelError(
      `This RDDL has no instance, and a domain alone is not a problem. ${BOTH}`,
      blocks[0],
    );
  }
  const matching = instances.filter(({ name }) => name === (wanted ?? name));
  if (matching.length === 1) return matching[0];
  if (matching.length === 0)
    throw new OptionError(`Unknown instance "${wanted}". ${suggest(wanted!, names)}`);
  throw new ModelError(
    `There are several instances: ${listSome(names)}. Choose one with --instance NAME (the option "instance" in the library).`,
    matching[1],
  );
}

/** Published instances often misname their only domain, which pyRDDLGym lets pass. */
function named<T extends Name>(blocks: readonly T[], wanted: Name, what: string, warn?: Warn): T {
  const matching = blocks.filter(({ name }) => name === wanted.name);
  if (matching.length === 1) return matching[0];
  if (matching.length > 1)
    throw new ModelError(`The ${what} ${wanted.name} is given twice. Keep one.`, matching[1]);
  if (blocks.length === 1) {
    warn?.(
      `The instance names the ${what} ${wanted.name}, but is read with ${blocks[0].name}.`,
      wanted,
    );
    return blocks[0];
  }
  const advice =
    blocks.length > 0
      ? suggest(
          wanted.name,
          blocks.map(({ name }) => name),
        )
      : 'Give its file too.';
  throw new ModelError(`There is no ${what} named ${wanted.name}. ${advice}`, wanted);
}
