packages:
  - packages/*
onlyBuiltDependencies:
  - esbuild
ignoredBuiltDependencies:
  - webgpu
