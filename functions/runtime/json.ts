/** Throws unless `value` comes back from JSON as it went in. JSON would turn an infinity into `null` without a word. */
export function assertJson(value: unknown, path: string): void {
  if (value === null || value === undefined || typeof value === "string" || typeof value === "boolean") return;
  if (typeof value === "number" && Number.isFinite(value)) return;
  if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) {
    for (const [key, member] of Object.entries(value)) assertJson(member, `${path}.${key}`);
    return;
  }
  throw new TypeError(
    `${path} is ${typeof value === "object" ? value.constructor?.name : String(value)}, which JSON cannot hold`,
  );
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
