// For `node --import`: unlike `--loader`, it prints no warning.
import { register } from 'node:module';

register('ts-node/esm', import.meta.url);
