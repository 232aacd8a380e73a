import { PUBLISH, recall, remember, UNION_OF_ACTIONS, WITH_ACTION } from './cache';
import * as host from './host';

// The host numbers the sets of actions. These spare most of the calls to it. Sets count from 0,
// which the cache does not take, hence the ones that are added.

export function withAction(set: i32, action: i32): i32 {
  const known = recall(set + 1, action, WITH_ACTION);
  return known ? known : remember(set + 1, action, WITH_ACTION, host.withAction(set, action));
}

export function unionOf(a: i32, b: i32): i32 {
  if (a === 0 || b === 0) return a + b;
  const known = recall(a, b, UNION_OF_ACTIONS);
  return known ? known : remember(a, b, UNION_OF_ACTIONS, host.unionOf(a, b));
}

export function publish(set: i32): i32 {
  const known = recall(set + 1, 0, PUBLISH);
  return (known ? known : remember(set + 1, 0, PUBLISH, host.publish(set) + 1)) - 1;
}
