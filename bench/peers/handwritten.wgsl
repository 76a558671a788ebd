// The f32 shaders that one would write without Sitos. Each entry point uses some of the bindings.
struct Parameters { count: u32, alpha: f32, partials: u32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> x: array<f32>;
@group(0) @binding(2) var<storage, read_write> y: array<f32>;
@group(0) @binding(3) var<storage, read> values: array<f32>;
@group(0) @binding(4) var<storage, read> row_offsets: array<u32>;
@group(0) @binding(5) var<storage, read> columns: array<u32>;

var<workgroup> sums: array<f32, 256>;

// y ← α·x + y
@compute @workgroup_size(256)
fn axpy(@builtin(global_invocation_id) id: vec3u) {
  if id.x < parameters.count { y[id.x] += parameters.alpha * x[id.x]; }
}

// Leaves the sum over each run of `width` invocations with the first of them.
fn join(local: u32, width: u32, own: f32) -> f32 {
  sums[local] = own;
  workgroupBarrier();
  for (var half = width / 2; half > 0; half /= 2) {
    if local % width < half { sums[local] += sums[local + half]; }
    workgroupBarrier();
  }
  return sums[local];
}

// y[1 + group] ← this group's share of x · values
@compute @workgroup_size(256)
fn dot_partials(
  @builtin(workgroup_id) group: vec3u,
  @builtin(local_invocation_index) local: u32,
) {
  var sum = 0f;
  for (var i = group.x * 256 + local; i < parameters.count; i += parameters.partials * 256) {
    sum += x[i] * values[i];
  }
  let total = join(local, 256, sum);
  if local == 0 { y[1 + group.x] = total; }
}

// y[0] ← the sum of those shares
@compute @workgroup_size(256)
fn dot_total(@builtin(local_invocation_index) local: u32) {
  var sum = 0f;
  for (var i = local; i < parameters.partials; i += 256) { sum += y[1 + i]; }
  let total = join(local, 256, sum);
  if local == 0 { y[0] = total; }
}

fn row_sum(row: u32, lane: u32, lanes: u32) -> f32 {
  var sum = 0f;
  let end = row_offsets[row + 1];
  for (var k = row_offsets[row] + lane; k < end; k += lanes) { sum += values[k] * x[columns[k]]; }
  return sum;
}

// y ← A·x, a row per invocation
@compute @workgroup_size(256)
fn spmv_rows(@builtin(global_invocation_id) id: vec3u) {
  if id.x < parameters.count { y[id.x] = row_sum(id.x, 0, 1); }
}

// y ← A·x, a row per LANES invocations
override LANES: u32 = 8;

@compute @workgroup_size(128)
fn spmv_lanes(
  @builtin(global_invocation_id) id: vec3u,
  @builtin(local_invocation_index) local: u32,
) {
  let row = id.x / LANES;
  var sum = 0f;
  if row < parameters.count { sum = row_sum(row, local % LANES, LANES); }
  let total = join(local, LANES, sum);
  if row < parameters.count && local % LANES == 0 { y[row] = total; }
}
