/** A map whose keys are sequences. Following the same sequence as last time looks nothing up. */
export class Trie<Value> {
  value: Value | undefined;
  #children: Map<unknown, Trie<Value>> | undefined;
  #lastKey: unknown;
  #lastChild: Trie<Value> | undefined;

  /** The node for the first `count` keys, made if need be. */
  descend(keys: readonly unknown[], count: number): Trie<Value> {
    let node: Trie<Value> = this;
    for (let k = 0; k < count; k++) {
      const key = keys[k];
      node = (node.#lastKey === key && node.#lastChild) || node.#child(key);
    }
    return node;
  }

  #child(key: unknown): Trie<Value> {
    this.#children ??= new Map();
    const child = this.#children.get(key) ?? new Trie<Value>();
    this.#children.set(key, child);
    this.#lastKey = key;
    this.#lastChild = child;
    return child;
  }
}
