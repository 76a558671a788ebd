import type { VectorLike } from "@sitos/blas";
import { type FloatType, Scope, View } from "@sitos/core";
import { requireFloats, requireOutput } from "@sitos/core/internal";
import type { OperatorLike } from "../operator.ts";
import type { SolveResult } from "../result.ts";
import { Driver } from "./driver.ts";
import type { Method } from "./method.ts";
import { isSparse, operatorOf, requireSquareParts, requireSystem, viewOf } from "./operands.ts";
import { type KrylovOptions, requireKrylovOptions } from "./options.ts";
import { type Floats, Workspace } from "./workspace.ts";

/** What every Krylov method does with its arguments: checks them, and drives the method. */
export async function iterate<T extends FloatType>(
  method: Method,
  operands: { A: OperatorLike<T>; b: VectorLike<T>; x: VectorLike<T> },
  options: KrylovOptions<T>,
): Promise<SolveResult> {
  const { name: caller, leastSquares = false } = method;
  const A = operands.A as OperatorLike;
  requireKrylovOptions(caller, options as KrylovOptions);
  if (A instanceof View || isSparse(A)) requireFloats(caller, "A", A);
  using owned = new Scope();
  const model = [operands.x, operands.b, A].find((each) => each instanceof View || isSparse(each));
  const b = viewOf(caller, "b", operands.b, model as Floats | undefined, owned);
  const x = viewOf(caller, "x", operands.x, b, owned);
  requireSystem(caller, A, { b, x }, leastSquares);
  const matrix = isSparse(A) ? A.values : A;
  requireOutput(caller, "x", x, matrix instanceof View ? { b, A: matrix } : { b });

  const operator = await operatorOf(A, leastSquares, owned);
  if (!leastSquares) await requireSquareParts(caller, operator, { b, x });
  const workspace = new Workspace(operator, b, x, options as KrylovOptions, owned);
  const result = await new Driver(method, workspace, b).solve(x);
  if (!(operands.x instanceof View)) operands.x.set(await x.read());
  return result;
}
