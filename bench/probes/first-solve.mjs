// What a script takes, from the start of its process, to read a matrix and solve with it.
const startedMs = performance.now();
const { readMatrixMarket, solve } = await import("sitos");
const importedMs = performance.now();
const A = await readMatrixMarket(process.argv[2]);
const readMs = performance.now();
const { converged } = await solve(A, new Float64Array(A.rows).fill(1));
if (!converged) throw new Error("The solve did not converge.");
console.log(JSON.stringify({ startedMs, importedMs, readMs, solvedMs: performance.now() }));
