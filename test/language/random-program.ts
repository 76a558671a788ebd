/**
 * Draws programs that mean the same to a JavaScript engine and to the compiler: every integer is
 * wrapped to 32 bits, every loop ends, and every index is in range.
 */

/** The length of the `floats` and `ints` tables and of each row of `rows`. */
export const WIDTH = 16;

const INT_LITERALS = ["0", "1", "2", "3", "7", "31", "33", "(-1)", "(-5)", "65536", "2147483647"];
const FLOAT_LITERALS = ["0.5", "1.0", "2", "(-0)", "0", "1e-310", "1e300", "0.1", "(-2.5)"];

export class ProgramWriter {
  #next = 0;
  #counters = [];
  #labels = [];

  /**
   * @param below Draws a whole number under its argument.
   * @param features `loops`, `floats`, `memory`, `small` and `lanes` (reductions over lanes).
   */
  constructor(below, features) {
    this.below = below;
    this.features = features;
  }

  /** A body that ends by leaving its results in `a`, `b`, `u` and `v`. */
  body() {
    const floats = this.features.floats
      ? "let u = floats[i & 15], v = own[i];"
      : "let u = 0, v = 0;";
    // A software GPU's compile time grows much faster than the program.
    const statements = this.features.small ? this.#statements(2, 4) : this.#statements(3, 8);
    const table = this.features.memory ? "const t = [a, 1, b, 3];" : "";
    return `let a = keys[i], b = i; ${floats} ${table} done: { ${statements} }`;
  }

  #pick(...choices) {
    const open = choices.filter(Boolean);
    const choice = open[this.below(open.length)];
    return typeof choice === "function" ? choice() : choice;
  }

  #int(depth) {
    const { floats, memory, lanes } = this.features;
    if (depth <= 0)
      return this.#pick("a", "b", "i", ...this.#counters, () => this.#pick(...INT_LITERALS));
    const x = () => this.#int(depth - 1 - this.below(2));
    return this.#pick(
      () => `((${x()} ${this.#pick("+", "-", "%", "/")} ${x()}) | 0)`,
      () => `(${x()} ${this.#pick("&", "|", "^", "<<", ">>")} ${x()})`,
      () => `((${x()} >>> ${x()}) | 0)`,
      () => `(((${x()} >>> 0) ${this.#pick("/", "%")} (${x()} >>> 0)) | 0)`,
      () => `(((${x()} >>> 0) ${this.#pick("/", "%")} ${x()}) | 0)`,
      () => `((${x()} ${this.#pick("/", "%")} (${x()} >>> 0)) | 0)`,
      () => `(Math.${this.#pick("min", "max")}(${x()}, ${x()} >>> ${this.#pick("0", "1")}) | 0)`,
      () => `Math.${this.#pick("imul", "min", "max")}(${x()} | 0, ${x()} | 0)`,
      () => `(Math.${this.#pick("abs", "clz32", "sign")}(${x()}) | 0)`,
      () => `(Math.${this.#pick("floor", "ceil")}(${x()} / ((${x()} & 7) - 8)) | 0)`,
      () => `(${this.#pick("~", "-", "+!")}${x()} | 0)`,
      () => `((${this.#test(depth - 1)} ? ${x()} : ${x()}) | 0)`,
      () => `((${x()} ${this.#pick("&&", "||")} ${x()}) | 0)`,
      () => `((p) => { if (p & 1) return p ^ ${x()}; return p >> 1; })(${x()})`,
      memory && (() => `ints[${x()} & 15]`),
      memory && (() => `t[${x()} & 3]`),
      floats && (() => `(${this.#float(depth - 1)} | 0)`),
      lanes && (() => this.#overLanes(depth)),
      lanes && (() => this.#overLanes(depth)),
    );
  }

  #overLanes(depth) {
    const k = `k${this.#next++}`;
    const end = `(${this.#int(0)} & 7)`;
    this.features.lanes = false;
    const term = this.#counting(k, () => this.#int(depth - 1));
    this.features.lanes = true;
    return `team.vectorReduce(0, ${end}, (${k}) => ${term} & 255)`;
  }

  #float(depth) {
    if (depth <= 0)
      return this.#pick("u", "v", "scale", () => `(v * ${this.#pick(...FLOAT_LITERALS)})`);
    const x = () => this.#float(depth - 1 - this.below(2));
    return this.#pick(
      () => `(${x()} ${this.#pick("+", "-", "*", "/")} ${x()})`,
      () => `(${this.#pick(...FLOAT_LITERALS)} ${this.#pick("+", "-", "*")} ${x()})`,
      () => `(${x()} + ${this.#int(depth - 1)})`,
      () => `(-${x()})`,
      () => `Math.${this.#pick("abs", "sqrt", "floor", "ceil", "round", "sign", "fround")}(${x()})`,
      () => `Math.${this.#pick("min", "max")}(${x()}, ${x()})`,
      () => `(${this.#test(depth - 1)} ? ${x()} : ${x()})`,
      this.features.memory && (() => `floats[${this.#int(depth - 1)} & 15]`),
    );
  }

  #test(depth) {
    const order = () => this.#pick("<", "<=", ">", ">=", "===", "!==");
    return this.#pick(
      () => `(${this.#int(depth)} ${order()} ${this.#int(depth)})`,
      () => `((${this.#int(depth)} >>> 0) ${order()} ${this.#int(depth)})`,
      () => `(${this.#int(depth)} & 1)`,
      this.features.floats && (() => `(${this.#float(depth)} ${order()} ${this.#float(depth)})`),
      depth > 0 && (() => `(${this.#test(depth - 1)} ${this.#pick("&&", "||")} !${this.#test(0)})`),
    );
  }

  #counting(counter, write) {
    this.#counters.push(counter);
    const text = write();
    this.#counters.pop();
    return text;
  }

  #loop(depth) {
    const [k, label] = [`k${this.#next}`, `loop${this.#next++}`];
    const limit = this.#pick("3", "9", () => `(${this.#int(1)} & 7)`);
    this.#labels.push(label);
    const body = this.#counting(k, () => this.#statements(depth - 1, 3));
    this.#labels.pop();
    const test = this.#test(0);
    return this.#pick(
      `${label}: for (let ${k} = i & 0; ${k} < ${limit}; ${k}++) { ${body} }`,
      `${label}: for (let ${k} = ${limit} | (i & 0); ${k} >= 0; ${k} -= 2) { ${body} }`,
      `{ let ${k} = i & 0; ${label}: while (${k}++ < 4 && ${test}) { ${body} } b ^= ${k}; }`,
      `{ let ${k} = i & 1; ${label}: do { ${body} } while (++${k} < 3); }`,
      `{ let ${k} = i & 1; ${label}: for (; ${k} <= 5; ${k}++) { ${body} } a ^= ${k}; }`,
    );
  }

  #elementwise() {
    const [from, to] = [this.#pick("0", "1", "(a & 3)"), this.#pick("15", "9", "(b & 15)")];
    const source = this.#pick("floats[j]", "rows[i][j + 1]", "rows[i][0]", "j");
    const target = this.#pick("rows[i][j]", "rows[i][j + 1]");
    const value = `${source} * ${this.#float(1)} + rows[i][j]`;
    return `for (let j = ${from}; j < ${to}; j++) ${target} = ${value};`;
  }

  #statement(depth) {
    const { loops, floats, memory } = this.features;
    const block = () => `{ ${this.#statements(depth - 1, 2)} }`;
    const jump = () => `${this.#pick("break", "continue")} ${this.#pick(...this.#labels)}`;
    return this.#pick(
      () => `${this.#pick("a", "b")} ${this.#pick("=", "^=", "|=")} ${this.#int(2)};`,
      () => `[a, b] = [b, (a + ${this.#int(1)}) | 0];`,
      floats && (() => `${this.#pick("u", "v")} ${this.#pick("=", "+=", "*=")} ${this.#float(2)};`),
      memory && (() => `t[${this.#pick("1", "a & 3")}] ^= ${this.#int(1)};`),
      memory && floats && (() => `rows[i][${this.#int(1)} & 15] += ${this.#float(1)};`),
      memory && floats && (() => `u += rows[i][${this.#int(0)} & 15];`),
      memory && floats && loops && (() => this.#elementwise()),
      loops && (() => `if (${this.#test(0)} && ${this.#test(0)}) break done;`),
      this.#labels.length > 0 && (() => `if (${this.#test(1)}) ${jump()};`),
      depth > 0 && (() => `if (${this.#test(1)}) ${block()}`),
      depth > 0 && (() => `if (${this.#test(1)}) ${block()} else ${block()}`),
      depth > 0 &&
        (() =>
          `switch (${this.#int(1)} & 3) {
            case 0: ${block()} case 2: ${block()} break; default: ${block()} }`),
      depth > 0 && loops && (() => this.#loop(depth)),
      depth > 0 && loops && (() => this.#loop(depth)),
    );
  }

  #statements(depth, most) {
    return Array.from({ length: 1 + this.below(most) }, () => this.#statement(depth)).join("\n");
  }
}
