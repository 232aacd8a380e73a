// What `import 'fmdp-plan'` gives in Node. Browsers get ../index.ts itself.
import './planning-thread.js';
import './second-thread.js';

export * from '../index.js';
