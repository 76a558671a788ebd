/** How to get one of the drivers in `bench/peers` running. */
export interface Peer {
  /** Its name in reports. */
  title: string;
  source: string;
  /** The Debian packages that it needs. */
  packages: string[];
  /** What g++ needs to build it, beyond the flags that all share. */
  flags?: string[];
}

const KOKKOS_PACKAGES = ["g++", "libtrilinos-kokkos-dev", "libtrilinos-kokkos-kernels-dev"];
const KOKKOS_FLAGS = [
  "-I/usr/include/trilinos",
  "-ltrilinos_kokkoskernels",
  "-ltrilinos_kokkoscore",
  "-ldl",
];

/** Every native peer, by the name that `--peer` takes. */
export const peers = {
  kokkos: {
    title: "Kokkos Kernels",
    source: "kokkos.cpp",
    packages: KOKKOS_PACKAGES,
    flags: KOKKOS_FLAGS,
  },
  scipy: { title: "SciPy", source: "scipy_driver.py", packages: ["python3-scipy"] },
  eigen: {
    title: "Eigen",
    source: "eigen.cpp",
    packages: ["g++", "libeigen3-dev"],
    flags: ["-I/usr/include/eigen3"],
  },
  cxsparse: {
    title: "CXSparse",
    source: "cxsparse.cpp",
    packages: ["g++", "libsuitesparse-dev"],
    flags: ["-lcxsparse"],
  },
  cholmod: {
    title: "CHOLMOD",
    source: "cholmod.cpp",
    packages: ["g++", "libsuitesparse-dev"],
    flags: ["-lcholmod"],
  },
  graphblas: {
    title: "GraphBLAS",
    source: "graphblas.cpp",
    packages: ["g++", "libgraphblas-dev"],
    flags: ["-lgraphblas"],
  },
  "spgemm-kokkos": {
    title: "Kokkos Kernels",
    source: "spgemm-kokkos.cpp",
    packages: KOKKOS_PACKAGES,
    flags: KOKKOS_FLAGS,
  },
  "spgemm-scipy": { title: "SciPy", source: "spgemm-scipy.py", packages: ["python3-scipy"] },
  "spgemm-eigen": {
    title: "Eigen",
    source: "spgemm-eigen.cpp",
    packages: ["g++", "libeigen3-dev"],
    flags: ["-I/usr/include/eigen3"],
  },
  "spgemm-cxsparse": {
    title: "CXSparse",
    source: "spgemm-cxsparse.cpp",
    packages: ["g++", "libsuitesparse-dev"],
    flags: ["-lcxsparse"],
  },
  "spgemm-cholmod": {
    title: "CHOLMOD",
    source: "spgemm-cholmod.cpp",
    packages: ["g++", "libsuitesparse-dev"],
    flags: ["-lcholmod"],
  },
  "spgemm-graphblas": {
    title: "GraphBLAS",
    source: "spgemm-graphblas.cpp",
    packages: ["g++", "libgraphblas-dev"],
    flags: ["-lgraphblas"],
  },
  amd: {
    title: "AMD",
    source: "orderings-amd.cpp",
    packages: ["g++", "libsuitesparse-dev"],
    flags: ["-lamd"],
  },
  metis: {
    title: "METIS",
    source: "orderings-metis.cpp",
    packages: ["g++", "libmetis-dev"],
    flags: ["-lmetis"],
  },
  "std-sort": { title: "std::sort", source: "sort.cpp", packages: ["g++"] },
  "kokkos-sort": {
    title: "Kokkos bin sort",
    source: "kokkos-sort.cpp",
    packages: KOKKOS_PACKAGES,
    flags: ["-I/usr/include/trilinos", "-ltrilinos_kokkoscore", "-ldl"],
  },
  "kokkos-batched": {
    title: "Kokkos Kernels, batched",
    source: "kokkos-batched.cpp",
    packages: KOKKOS_PACKAGES,
    flags: ["-I/usr/include/trilinos", "-ltrilinos_kokkoscore", "-ldl"],
  },
  "mis2-kokkos": {
    title: "Kokkos Kernels, MIS-2",
    source: "mis2-kokkos.cpp",
    packages: KOKKOS_PACKAGES,
    flags: ["-I/usr/include/trilinos", "-ltrilinos_kokkoscore", "-ldl"],
  },
  libxsmm: {
    title: "LIBXSMM",
    source: "libxsmm.cpp",
    packages: ["g++", "libxsmm-dev"],
    flags: ["-lxsmm", "-lxsmmnoblas", "-pthread", "-ldl"],
  },
  openblas: {
    title: "OpenBLAS",
    source: "openblas.cpp",
    packages: ["g++", "libopenblas-dev"],
    flags: ["-lopenblas"],
  },
  lapack: {
    title: "OpenBLAS's LAPACK",
    source: "lapack.cpp",
    packages: ["g++", "libopenblas-dev"],
    flags: ["-lopenblas"],
  },
  "coloring-kokkos": {
    title: "Kokkos Kernels, colouring",
    source: "coloring-kokkos.cpp",
    packages: KOKKOS_PACKAGES,
    flags: KOKKOS_FLAGS,
  },
  colpack: {
    title: "ColPack",
    source: "coloring-colpack.cpp",
    packages: ["g++", "libcolpack-dev"],
    flags: ["-lColPack", "-fopenmp"],
  },
  loops: { title: "C loop", source: "loops.cpp", packages: ["g++"], flags: ["-fopenmp"] },
  "sptrsv-kokkos": {
    title: "Kokkos Kernels, triangular",
    source: "sptrsv-kokkos.cpp",
    packages: KOKKOS_PACKAGES,
    flags: KOKKOS_FLAGS,
  },
  "ilu-kokkos": {
    title: "Kokkos Kernels, ILU(k)",
    source: "ilu-kokkos.cpp",
    packages: KOKKOS_PACKAGES,
    flags: KOKKOS_FLAGS,
  },
  "ic-loops": { title: "Serial loops, IC", source: "ic-loops.cpp", packages: ["g++"], flags: [] },
  "ic-eigen": {
    title: "Eigen, IC",
    source: "ic-eigen.cpp",
    packages: ["g++", "libeigen3-dev"],
    flags: ["-I/usr/include/eigen3"],
  },
  "cg-scipy": { title: "SciPy, CG", source: "cg-scipy.py", packages: ["python3-scipy"] },
  "multigrid-scipy": { title: "SciPy", source: "multigrid-scipy.py", packages: ["python3-scipy"] },
  "cg-eigen": {
    title: "Eigen, CG",
    source: "cg-eigen.cpp",
    packages: ["g++", "libeigen3-dev"],
    flags: ["-I/usr/include/eigen3"],
  },
  "sptrsv-eigen": {
    title: "Eigen, triangular",
    source: "sptrsv-eigen.cpp",
    packages: ["g++", "libeigen3-dev"],
    flags: ["-I/usr/include/eigen3"],
  },
  "sptrsv-cxsparse": {
    title: "CXSparse, triangular",
    source: "sptrsv-cxsparse.cpp",
    packages: ["g++", "libsuitesparse-dev"],
    flags: ["-lcxsparse"],
  },
  "sptrsv-cholmod": {
    title: "CHOLMOD, triangular",
    source: "sptrsv-cholmod.cpp",
    packages: ["g++", "libsuitesparse-dev"],
    flags: ["-lcholmod"],
  },
  "direct-eigen": {
    title: "Eigen, simplicial Cholesky",
    source: "direct-eigen.cpp",
    packages: ["g++", "libeigen3-dev"],
    flags: ["-I/usr/include/eigen3"],
  },
  "direct-cholmod": {
    title: "CHOLMOD, supernodal Cholesky",
    source: "direct-cholmod.cpp",
    packages: ["g++", "libsuitesparse-dev"],
    flags: ["-lcholmod"],
  },
  "direct-superlu": {
    title: "SuperLU",
    source: "direct-superlu.cpp",
    packages: ["g++", "libsuperlu-dev"],
    flags: ["-lsuperlu"],
  },
  "tensor-numpy": {
    title: "NumPy and SciPy",
    source: "tensor-numpy.py",
    packages: ["python3-scipy"],
  },
  "contraction-loops": {
    title: "C loop, contractions",
    source: "contraction-loops.cpp",
    packages: ["g++"],
    flags: ["-fopenmp-simd"],
  },
  "mttkrp-loops": {
    title: "C loops, MTTKRP",
    source: "mttkrp-loops.cpp",
    packages: ["g++"],
    flags: ["-fopenmp-simd"],
  },
} satisfies Record<string, Peer>;

/** The name of a native peer. */
export type PeerName = keyof typeof peers;
