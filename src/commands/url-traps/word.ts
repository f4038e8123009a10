/** An argument of an action in the URL form. */
export interface Word {
  /** `code` is a formula or SQL, `part` is a part of a value, and `name` is a new column's. */
  readonly role: 'column' | 'value' | 'part' | 'name' | 'code' | 'other';
  readonly text: string;
  /** With its escapes. */
  readonly typed: string;
}
