/** Drops what was used longest ago to stay within a number of bytes. The newest entry stays, however large. */
export class Cache<Value> {
  private readonly entries = new Map<string | number, { readonly value: Value; readonly bytes: number }>();
  private bytes = 0;

  constructor(private readonly limit: number) {}

  has(key: string | number): boolean {
    return this.entries.has(key);
  }

  /** `make` is called if the key is not held. */
  get(key: string | number, bytes: number, make: () => Value): Value {
    let entry = this.entries.get(key);
    if (entry) this.entries.delete(key);
    else {
      this.bytes += bytes;
      for (const [oldKey, old] of this.entries) {
        if (this.bytes <= this.limit) break;
        this.entries.delete(oldKey);
        this.bytes -= old.bytes;
      }
      entry = { value: make(), bytes };
    }
    this.entries.set(key, entry);
    return entry.value;
  }
}
