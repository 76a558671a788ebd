/** The WGSL expression for Σ coefficients[k]·variableᵏ, by Horner's rule. */
export function polynomial(variable: string, coefficients: readonly number[]): string {
  return coefficients.map(String).reduceRight((rest, c) => `fma(${rest}, ${variable}, ${c})`);
}

function factorial(n: number): number {
  return n === 0 ? 1 : n * factorial(n - 1);
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** The coefficients 1/k! of the exponential, for k from `first` to `last`. */
export function taylorExp(first: number, last: number): number[] {
  return range(first, last).map((k) => 1 / factorial(k));
}

/** The coefficients 1/(2k + 1) of atanh(s)/s in s², and of atan(s)/s in −s². */
export function taylorInverseTangent(first: number, last: number): number[] {
  return range(first, last).map((k) => 1 / (2 * k + 1));
}

/** The coefficients 1/(2k + 1)! of sin(r)/r in −r². */
export function taylorSin(first: number, last: number): number[] {
  return range(first, last).map((k) => 1 / factorial(2 * k + 1));
}

/** The coefficients 1/(2k)! of cos(r) in −r². */
export function taylorCos(first: number, last: number): number[] {
  return range(first, last).map((k) => 1 / factorial(2 * k));
}
