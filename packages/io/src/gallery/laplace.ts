import type { Grid } from "./grid.ts";
import type { Recipe } from "./recipe.ts";

/**
 * The Laplacian with a Dirichlet boundary: −1 for each neighbour, and on the diagonal the number
 * of neighbours that an interior point has. It is symmetric positive definite.
 */
export function laplace(grid: Grid): Recipe {
  const { points, steps } = grid;
  return {
    rows: points,
    nnz: grid.links,
    write(out) {
      for (let point = 0; point < points; point++) {
        const coordinates = grid.coordinates(point);
        for (const step of steps) {
          const column = grid.neighbour(coordinates, step);
          if (column >= 0) out.add(column, column === point ? steps.length - 1 : -1);
        }
        out.endRow();
      }
    },
  };
}
