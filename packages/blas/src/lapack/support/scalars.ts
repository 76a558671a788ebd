/** Measures of real and complex numbers, inside kernels. */
import { helper } from "@sitos/core";

/** max(|re z|, |im z|), which is within √2 of |z| and cannot overflow. */
export const magnitude = helper("lapack.magnitude", {}, ({ re, im, isComplex }, z: number) =>
  isComplex(z) ? Math.max(Math.abs(re(z)), Math.abs(im(z))) : Math.abs(z),
);

/** |z|². */
export const squared = helper("lapack.squared", {}, ({ re, im, isComplex }, z: number) =>
  isComplex(z) ? re(z) * re(z) + im(z) * im(z) : z * z,
);

/** Whether z is finite, going by its bits: a GPU's compiler may assume that no number is NaN. */
export const finite = helper("lapack.finite", {}, (tools, z: number) => {
  const { re, im, formatOf, f32Bits, f64Bits } = tools;
  const ordinary = (x: number) =>
    formatOf(x) === "f32"
      ? ((f32Bits(x) >>> 23) & 0xff) !== 0xff
      : ((f64Bits(x)[1] >>> 20) & 0x7ff) !== 0x7ff;
  return ordinary(re(z)) && ordinary(im(z));
});

/** The greatest power of two up to x ≥ 0, kept where it and its reciprocal are normal numbers. */
export const powerOfTwo = helper("lapack.powerOfTwo", {}, (tools, x: number) => {
  const { formatOf, f32Bits, f32FromBits, f64Bits, f64FromBits } = tools;
  const exponent = (field: number, all: number) => Math.min(Math.max(field & all, 2), all - 3);
  return formatOf(x) === "f32"
    ? f32FromBits(exponent(f32Bits(x) >>> 23, 0xff) << 23)
    : f64FromBits(0, exponent(f64Bits(x)[1] >>> 20, 0x7ff) << 20);
});
