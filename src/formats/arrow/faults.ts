/** The bytes are not what Arrow's format says. A `RangeError`, from reading past them, is the same. */
export class Damage extends Error {}

/** The file may be sound, but it holds what we cannot take. */
export class Refusal extends Error {}
