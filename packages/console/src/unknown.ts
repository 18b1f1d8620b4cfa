/** A field of something that need not be an object: an error, a file, or a contract's answer. */
export function field(value: unknown, name: string): unknown {
  return typeof value === "object" && value !== null ? Reflect.get(value, name) : undefined;
}
