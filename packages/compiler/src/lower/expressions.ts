import { CompileError, fail, type Location } from "../diagnostics.ts";
import { named } from "../ir/builder.ts";
import { int, type Operand } from "../ir/ir.ts";
import type {
  Binding,
  Expression,
  FunctionSyntax,
  LogicalOperator,
  Pattern,
} from "../parse/syntax.ts";
import type { Context } from "./context.ts";
import { mathObject } from "./intrinsics/math.ts";
import { memberPlace, type Place, readMember, updatePlace } from "./members.ts";
import { applyInCommon, applyToBits, literalValue, truthOf } from "./numbers.ts";
import { Outcome } from "./outcome.ts";
import { binary, negate, select } from "./scalars.ts";
import { Slot, UnsetSlot } from "./slot.ts";
import {
  asFunction,
  asNumber,
  asScalar,
  constantValue,
  isNothing,
  isScalar,
  literal,
  type ScalarValue,
  struct,
  typed,
  type Value,
  type ViewValue,
} from "./values.ts";
import { applyIndex, localArray, storeElement } from "./views.ts";

type Node<K> = Expression & { kind: K };

/** The extents and the elements of nested array literals, if they form a block of scalars. */
function blockOf(value: Value): { extents: number[]; elements: ScalarValue[] } | undefined {
  if (isScalar(value)) return { extents: [], elements: [value] };
  if (value.kind !== "tuple" || value.items.length === 0) return undefined;
  const rows = value.items.map(blockOf);
  const extents = rows[0]?.extents;
  if (!extents || rows.some((row) => String(row?.extents) !== String(extents))) return undefined;
  return { extents: [rows.length, ...extents], elements: rows.flatMap((r) => r?.elements ?? []) };
}

function assigned(place: Place, value: Value): Value {
  place.write(value);
  return value;
}

/** Lowers the expressions of one call of one function. */
export abstract class ExpressionLowering {
  readonly #bindings = new Map<Binding, Value | Slot>();

  constructor(
    protected readonly context: Context,
    /** The call of the function around this one, if it is a closure. */
    private readonly outer?: ExpressionLowering,
  ) {}

  protected abstract closure(syntax: FunctionSyntax): Value;

  /** Runs `lower` as the construct at `location`, which gets the blame for any error. */
  protected at<T>(location: Location, lower: () => T): T {
    const { context } = this;
    const outer = context.location;
    context.location = location;
    try {
      return lower();
    } catch (error) {
      if (error instanceof CompileError) error.location ??= location;
      throw error;
    } finally {
      context.location = outer;
    }
  }

  protected value(node: Expression): Value {
    return this.at(node.at, () => this.#evaluate(node));
  }

  /** Lowers an expression whose value is not used, as minifiers write many statements. */
  protected effect(node: Expression): void {
    if (node.kind === "sequence") {
      for (const item of node.items) this.effect(item);
    } else if (node.kind === "conditional") {
      const { consequent, alternate } = node;
      this.branch(
        this.condition(node.test),
        () => this.effect(consequent),
        () => this.effect(alternate),
      );
    } else if (node.kind === "logical" && node.operator === "&&") {
      this.when(node.left, () => this.effect(node.right));
    } else if (node.kind === "logical" && node.operator === "||") {
      this.branch(
        this.condition(node.left),
        () => {},
        () => this.effect(node.right),
      );
    } else {
      this.value(node);
    }
  }

  /** Lowers an expression of which only the truth matters. */
  protected condition(node: Expression): Operand {
    return this.at(node.at, () => {
      if (node.kind !== "logical" || node.operator === "??") {
        return truthOf(this.context, this.#evaluate(node));
      }
      const left = this.condition(node.left);
      const right = (): Value => typed(this.condition(node.right));
      const settled = (): Value => literal(node.operator === "||");
      const [yes, no] = node.operator === "&&" ? [right, settled] : [settled, right];
      return asNumber(this.#choose(left, yes, no)).ir;
    });
  }

  /** Runs `body` if `test` holds. Each operand of `&&` gets a branch of its own. */
  protected when(test: Expression, body: () => void): void {
    if (test.kind === "logical" && test.operator === "&&") {
      this.when(test.left, () => this.when(test.right, body));
    } else {
      this.branch(this.condition(test), body, () => {});
    }
  }

  /** Branches on a condition. On a mask, both arms run, each with its own lanes active. */
  protected branch(condition: Operand, consequent: () => void, alternate: () => void): void {
    if (condition.type.lanes === 1) {
      this.context.out.if(condition, consequent, alternate);
      return;
    }
    this.masked(condition, consequent);
    this.masked(this.context.out.apply("not", condition), alternate);
  }

  /** The lanes that are active and for which `condition` holds. */
  protected activeLanes(condition: Operand): Operand {
    const { mask } = this.context.surroundings;
    return mask
      ? asNumber(select(this.context, mask, typed(condition), literal(false))).ir
      : condition;
  }

  protected masked<T>(condition: Operand, lower: () => T): T {
    return this.context.within({ mask: this.activeLanes(condition) }, lower);
  }

  /** Gives a pattern's names their values, or assigns to its places. */
  protected bind(pattern: Pattern, value: Value, declares: boolean): void {
    this.at(pattern.at, () => {
      const part = (key: Value): Value => readMember(this.context, value, key);
      switch (pattern.kind) {
        case "default": {
          const given = isNothing(value) ? this.value(pattern.value) : value;
          return this.bind(pattern.target, given, declares);
        }
        case "object":
          for (const [key, inner] of pattern.entries)
            this.bind(inner, part(constantValue(key)), declares);
          return;
        case "array":
          for (const [k, item] of pattern.items.entries()) {
            if (item) this.bind(item, part(literal(k)), declares);
          }
          return;
        case "place":
          if (declares && pattern.place.kind === "name") this.declare(pattern.place.binding, value);
          else this.#place(pattern.place).write(value);
      }
    });
  }

  protected declare(binding: Binding, value: Value): void {
    if (binding.assignments === 0) {
      if (value.kind === "number") named(value.ir, binding.name);
      const isNewArray = value.kind === "view" && value.name === "an array";
      this.#bindings.set(binding, isNewArray ? { ...value, name: binding.name } : value);
      return;
    }
    const isUnset = value.kind === "nothing" && isNothing(value);
    const slot = isUnset
      ? new UnsetSlot(this.context, binding)
      : new Slot(this.context, binding.name);
    if (!isUnset) slot.write(value);
    this.#bindings.set(binding, slot);
  }

  #lookUp(binding: Binding): Value | Slot {
    const found =
      this.#bindings.get(binding) ?? (this.outer ? this.outer.#lookUp(binding) : undefined);
    return found ?? fail(`"${binding.name}" is used before it is declared.`);
  }

  #place(node: Expression): Place {
    if (node.kind === "member") {
      const [object, key] = [this.value(node.object), this.value(node.key)];
      return this.at(node.at, () => memberPlace(this.context, object, key));
    }
    const slot = node.kind === "name" ? this.#lookUp(node.binding) : undefined;
    if (!(slot instanceof Slot)) return fail("This cannot be assigned.");
    return { read: () => slot.read(), write: (value) => slot.assign(value) };
  }

  #evaluate(node: Expression): Value {
    const { context } = this;
    switch (node.kind) {
      case "literal":
        return constantValue(node.value);
      case "name": {
        const found = this.#lookUp(node.binding);
        return found instanceof Slot ? found.read() : found;
      }
      case "math":
        return mathObject(context);
      case "unary":
        return this.#unary(node);
      case "binary":
        return binary(context, node.operator, this.value(node.left), this.value(node.right));
      case "logical":
        return this.#logical(node.operator, this.value(node.left), () => this.value(node.right));
      case "conditional": {
        const test = this.condition(node.test);
        return this.#choose(
          test,
          () => this.value(node.consequent),
          () => this.value(node.alternate),
        );
      }
      case "assign": {
        // JavaScript works out where to store before what to store.
        const place = node.target.kind === "place" ? this.#place(node.target.place) : undefined;
        const value = this.value(node.value);
        if (place) place.write(value);
        else this.bind(node.target, value, false);
        return value;
      }
      case "update": {
        const [{ operator }, place] = [node, this.#place(node.target)];
        const operand = (): Value => this.value(node.value);
        if (operator === "&&" || operator === "||" || operator === "??") {
          return this.#logical(operator, place.read(), () => assigned(place, operand()));
        }
        const [old, fresh] = updatePlace(context, place, operator, operand);
        return node.postfix ? old : fresh;
      }
      case "sequence":
        for (const item of node.items.slice(0, -1)) this.effect(item);
        return this.value(node.items[node.items.length - 1]);
      case "member":
        return readMember(context, this.value(node.object), this.value(node.key));
      case "call":
        return asFunction(this.value(node.callee)).call(node.args.map((arg) => this.value(arg)));
      case "array":
        return this.#array(node);
      case "object":
        return struct(Object.fromEntries(node.entries.map(([key, v]) => [key, this.value(v)])));
      case "function":
        return this.closure(node.syntax);
    }
  }

  #logical(operator: LogicalOperator, left: Value, right: () => Value): Value {
    if (operator === "??") return isNothing(left) ? right() : left;
    const [test, keep] = [truthOf(this.context, left), (): Value => left];
    return operator === "&&" ? this.#choose(test, right, keep) : this.#choose(test, keep, right);
  }

  #unary({ operator, operand }: Node<"unary">): Value {
    const { context } = this;
    if (operator === "!") return typed(context.out.apply("not", this.condition(operand)));
    const value = asScalar(this.value(operand));
    if (operator === "-") return negate(context, value);
    if (operator === "+") {
      const isCondition = value.kind === "number" && value.type.base === "bool";
      return isCondition ? applyInCommon(context, "add", [value, literal(0)]) : value;
    }
    const known = literalValue(asNumber(value));
    return known === undefined
      ? applyToBits(context, "not", "i32", [asNumber(value)])
      : literal(~known);
  }

  #choose(test: Operand, consequent: () => Value, alternate: () => Value): Value {
    const { context } = this;
    if (test.type.lanes > 1) {
      const yes = this.masked(test, consequent);
      return select(context, test, yes, this.masked(context.out.apply("not", test), alternate));
    }
    if (test.kind === "constant") return test.value ? consequent() : alternate();
    const outcome = new Outcome(context, "choice");
    context.out.if(
      test,
      () => outcome.write(consequent()),
      () => outcome.write(alternate()),
    );
    return outcome.read();
  }

  /** An array literal is a list of values, unless it turns out to need memory. */
  #array(node: Node<"array">): Value {
    const { context } = this;
    const site = context.site("array");
    // Indexing a row by a variable, or writing to it, puts the whole nest in memory.
    const adopt = (item: Expression): Value =>
      item.kind === "array"
        ? { kind: "tuple", items: item.items.map(adopt), site }
        : this.value(item);
    const list = adopt(node);
    const block = site.addressed ? blockOf(list) : undefined;
    if (!block) return list;
    const array = localArray(context, site, block.extents, block.elements);
    const fill = (view: ViewValue, value: Value): void => {
      if (value.kind !== "tuple") storeElement(context, view, value);
      else
        value.items.forEach((item, k) => void fill(applyIndex(context, view, typed(int(k))), item));
    };
    context.within({ mask: undefined }, () => fill(array, list));
    return array;
  }
}
