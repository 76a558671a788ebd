import type { Scope } from "../scope.ts";
import type { Space } from "../spaces/space.ts";
import { fillFromHost } from "./host-access.ts";
import { View } from "./view.ts";

/**
 * Copies of lists of integers in `space`, which `owner` gets. They share one allocation, which a
 * GPU binds once.
 */
export function indexTables<Name extends string>(
  owner: Scope,
  space: Space,
  lists: Record<Name, ArrayLike<number>>,
): Record<Name, View<"i32">> {
  let size = 0;
  for (const name in lists) size += lists[name].length;
  const storage = owner.use(View.uninitialized([size], { dtype: "i32", space, label: "tables" }));
  const whole = storage.unmanaged();
  const tables = {} as Record<Name, View<"i32">>;
  fillFromHost(storage, (array) => {
    let begin = 0;
    for (const name in lists) {
      array.set(lists[name], begin);
      tables[name] = whole.subview([begin, begin + lists[name].length]);
      begin += lists[name].length;
    }
  });
  return tables;
}
