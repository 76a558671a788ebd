import { defineRecord } from "./define.ts";

interface Parts {
  re: number;
  im: number;
}

/** Complex numbers, defined in the kernel language just as a user's own scalar is. */
export const complexDefinition = defineRecord("complex", [{ name: "re" }, { name: "im" }], {
  from: (x: number) => ({ re: x, im: 0 }),
  add: (a: Parts, b: Parts) => ({ re: a.re + b.re, im: a.im + b.im }),
  subtract: (a: Parts, b: Parts) => ({ re: a.re - b.re, im: a.im - b.im }),
  negate: (a: Parts) => ({ re: -a.re, im: -a.im }),
  multiply: (a: Parts, b: Parts) => ({
    re: a.re * b.re - a.im * b.im,
    im: a.re * b.im + a.im * b.re,
  }),
  scale: (a: Parts, x: number) => ({ re: a.re * x, im: a.im * x }),
  unscale: (a: Parts, x: number) => ({ re: a.re / x, im: a.im / x }),
  // Dividing through by b's larger part (Smith's method) keeps |b|² from overflowing.
  divide: (a: Parts, b: Parts) => {
    const wide = Math.abs(b.re) >= Math.abs(b.im);
    const large = wide ? b.re : b.im;
    const small = wide ? b.im : b.re;
    const ratio = small === 0 ? 0 : small / large;
    const divisor = large + small * ratio;
    return {
      re: (wide ? a.re + a.im * ratio : a.re * ratio + a.im) / divisor,
      im: (wide ? a.im - a.re * ratio : a.im * ratio - a.re) / divisor,
    };
  },
  conj: (a: Parts) => ({ re: a.re, im: -a.im }),
  re: (a: Parts) => a.re,
  im: (a: Parts) => a.im,
  abs: (a: Parts) => Math.hypot(a.re, a.im),
  // The larger part comes from a sum that cannot cancel, the smaller from 2·re·im = a.im.
  sqrt: (a: Parts) => {
    const large = Math.sqrt(0.5 * Math.abs(a.re) + 0.5 * Math.hypot(a.re, a.im));
    const small = large === 0 ? a.im : a.im / (2 * large);
    const below = a.im < 0 || 1 / a.im < 0;
    return {
      re: a.re >= 0 ? large : Math.abs(small),
      im: a.re >= 0 ? small : below ? -large : large,
    };
  },
  exp: (a: Parts) => {
    const radius = Math.exp(a.re);
    return { re: radius * Math.cos(a.im), im: radius * Math.sin(a.im) };
  },
  log: (a: Parts) => ({ re: Math.log(Math.hypot(a.re, a.im)), im: Math.atan2(a.im, a.re) }),
  sin: (a: Parts) => ({
    re: Math.sin(a.re) * Math.cosh(a.im),
    im: Math.cos(a.re) * Math.sinh(a.im),
  }),
  cos: (a: Parts) => ({
    re: Math.cos(a.re) * Math.cosh(a.im),
    im: -Math.sin(a.re) * Math.sinh(a.im),
  }),
});
