/**
 * The character codes that the byte-level readers compare against. They are an enum because
 * bundlers inline an enum's members, but turn a module's constants into variables that the engine
 * must load and check at every byte.
 */
export enum Ascii {
  Tab = 0x09,
  LineFeed = 0x0a,
  CarriageReturn = 0x0d,
  Space = 0x20,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  UpperD = 0x44,
  UpperE = 0x45,
  LowerD = 0x64,
  LowerE = 0x65,
}
